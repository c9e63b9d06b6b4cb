import type { TenantInfo } from '../placement/placement';

/** Where the ORM learns which tenants there are. */
export interface TenantSource {
  /** How long an answer may be relied on, in milliseconds. */
  readonly lifetime: number;
  /** Ids compare exactly. */
  get(id: string): Promise<TenantInfo | undefined>;
  list(): Promise<TenantInfo[]>;
  /** For an answer of its own: a value that changes when the tenant is removed, and when its id is added again. */
  generationOf?(info: TenantInfo): string | undefined;
  /** Differs after any change. While a source that has this cannot be reached, its last answers stand. */
  revision?(): Promise<number>;
  close?(): Promise<void>;
}
