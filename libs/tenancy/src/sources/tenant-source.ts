import type { TenantInfo } from '../placement';

/** Where the ORM learns which tenants there are. */
export interface TenantSource {
  /** How long an answer may be relied on, in milliseconds. */
  readonly lifetime: number;
  /** Ids compare exactly. */
  get(id: string): Promise<TenantInfo | undefined>;
  list(): Promise<TenantInfo[]>;
  /** Differs after any change. While a source that has this cannot be reached, its last answers stand. */
  revision?(): Promise<number>;
  close?(): Promise<void>;
}
