import type { TenantInfo } from '../placement/placement';

/** Where the ORM learns which tenants there are. */
export interface TenantSource {
  /** How long an answer may be relied on, in milliseconds. */
  readonly lifetime: number;
  /** Ids compare exactly. */
  get(id: string): Promise<TenantInfo | undefined>;
  list(): Promise<TenantInfo[]>;
  /**
   * For a tenant that this source returned: a value that changes when it is removed, and when its id is added again.
   */
  generationOf?(info: TenantInfo): string | undefined;
  /** Changes whenever a tenant does. While a source with this method is unreachable, its last answers are kept. */
  revision?(): Promise<number>;
  close?(): Promise<void>;
}
