import { BoundedCache } from '@tenon/db-adapter';
import { unsupported } from '@tenon/errors';
import { foldName, type Placement, type TenantInfo, type TenantStatus } from '../placement/placement';
import { ListSource, sameId } from './list-source';
import type { TenantSource } from './tenant-source';

type Found = Omit<Placement, 'id'> & { readonly id?: string; readonly status?: TenantStatus };
type Awaitable<T> = T | Promise<T>;

/** Your own way to find a tenant. Without `list`, nothing can be done to all tenants at once. */
export interface TenantLookup {
  get(id: string): Awaitable<Found | null | undefined>;
  list?(): Awaitable<readonly (Found & Placement)[]>;
}

const MAX_SPELLINGS = 200_000;

export class LookupSource implements TenantSource {
  readonly lifetime = 30_000;
  /** The accepted spelling of each id, by its folded form. */
  readonly #spellings = new BoundedCache<string, string>(MAX_SPELLINGS);

  constructor(
    private readonly lookup: TenantLookup,
    private readonly read: (placement: Placement) => TenantInfo,
  ) {}

  async get(id: string): Promise<TenantInfo | undefined> {
    const folded = foldName(id);
    const tenant = await this.#find(id);
    const rival = this.#spellings.get(folded);
    if (!tenant) {
      if (rival === id) this.#spellings.delete(folded);
      return undefined;
    }
    if (rival !== undefined && rival !== id && (await this.#find(rival))) throw sameId(id, rival);
    this.#spellings.set(folded, id);
    return tenant;
  }

  async list(): Promise<TenantInfo[]> {
    if (!this.lookup.list) throw unsupported('This needs all the tenants. Give `tenants` as { get(id), list() }.');
    return new ListSource((await this.lookup.list()).map((found) => this.read(found))).list();
  }

  async #find(id: string): Promise<TenantInfo | undefined> {
    const found = await this.lookup.get(id);
    // A lookup in a table that ignores case would otherwise let "ACME" in as "acme".
    return found && (found.id ?? id) === id ? this.read({ ...found, id }) : undefined;
  }
}
