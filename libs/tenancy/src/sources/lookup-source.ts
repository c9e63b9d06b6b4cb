import { unsupported } from '@tenon/errors';
import type { Placement, TenantInfo, TenantStatus } from '../placement';
import type { TenantSource } from './tenant-source';

type Found = Omit<Placement, 'id'> & { readonly id?: string; readonly status?: TenantStatus };
type Awaitable<T> = T | Promise<T>;

/** Your own way to find a tenant. Without `list`, nothing can be done to all tenants at once. */
export interface TenantLookup {
  get(id: string): Awaitable<Found | null | undefined>;
  list?(): Awaitable<readonly (Found & Placement)[]>;
}

export class LookupSource implements TenantSource {
  readonly lifetime = 30_000;

  constructor(
    private readonly lookup: TenantLookup,
    private readonly read: (placement: Placement) => TenantInfo,
  ) {}

  async get(id: string): Promise<TenantInfo | undefined> {
    const found = await this.lookup.get(id);
    // A lookup in a table that ignores case would otherwise let "ACME" in as "acme".
    return found && (found.id ?? id) === id ? this.read({ ...found, id }) : undefined;
  }

  async list(): Promise<TenantInfo[]> {
    if (!this.lookup.list) throw unsupported('This needs all the tenants. Give `tenants` as { get(id), list() }.');
    return (await this.lookup.list()).map((found) => this.read(found));
  }
}
