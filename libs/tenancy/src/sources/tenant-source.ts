import type { TenantInfo } from '../placement';

/** Where the ORM learns which tenants there are. */
export interface TenantSource {
  /** How long an answer may be relied on, in milliseconds. */
  readonly lifetime: number;
  /** Ids compare exactly. */
  get(id: string): Promise<TenantInfo | undefined>;
  list(): Promise<TenantInfo[]>;
  close?(): Promise<void>;
}
