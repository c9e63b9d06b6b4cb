import { BoundedCache } from '@tenon/db-adapter';
import { kindOf, quoted, TenonError } from '@tenon/errors';
import { detached } from '@tenon/scope';
import { isTenantId, type TenantInfo } from './placement';
import type { TenantSource } from './sources/tenant-source';
import type { Tenant } from './tenant';

const UNKNOWN_FOR_MS = 2000;
const MOST_UNKNOWN = 1000;

/** Finds tenants by id, and remembers them for as long as their source allows. */
export class TenantDirectory {
  readonly #known = new Map<string, { tenant: Tenant; expires: number }>();
  readonly #unknown = new BoundedCache<string, number>(MOST_UNKNOWN);
  readonly #asking = new Map<string, Promise<Tenant | undefined>>();

  constructor(
    readonly source: TenantSource,
    private readonly build: (info: TenantInfo) => Tenant,
  ) {}

  /** A tenant that may take requests. Gives a promise only when it has to ask. */
  active(id: string): Tenant | Promise<Tenant> {
    const known = this.#known.get(id);
    return known && known.expires > Date.now() ? checkActive(known.tenant) : this.get(id).then(checkActive);
  }

  /** A tenant in any state, or UNKNOWN_TENANT. */
  async get(id: string): Promise<Tenant> {
    if (id === undefined || id === null || id === '') throw new TenonError('NO_TENANT', 'No tenant id was given.');
    if (typeof id !== 'string') throw new TenonError('UNKNOWN_TENANT', `A tenant's id is a string, not ${kindOf(id)}.`);
    const tenant = isTenantId(id) ? await this.#find(id) : undefined;
    if (!tenant)
      throw new TenonError(
        'UNKNOWN_TENANT',
        `Unknown tenant ${quoted(id)}. Check the id, whose case counts, or add the tenant.`,
      );
    return tenant;
  }

  async all(): Promise<Tenant[]> {
    return (await detached(() => this.source.list())).map(this.build);
  }

  /** Drops what is remembered of one tenant or of all, answers still on their way included. */
  forget(id?: string): void {
    for (const memory of [this.#known, this.#unknown, this.#asking]) {
      if (id === undefined) memory.clear();
      else memory.delete(id);
    }
  }

  #find(id: string): Tenant | undefined | Promise<Tenant | undefined> {
    const known = this.#known.get(id);
    if (known && known.expires > Date.now()) return known.tenant;
    if ((this.#unknown.get(id) ?? 0) > Date.now()) return undefined;
    const running = this.#asking.get(id);
    if (running) return running;

    const isLatest = (): boolean => this.#asking.get(id) === asking && this.#asking.delete(id);
    const asking = detached(() => this.source.get(id)).then(
      (info) => {
        const tenant = info && this.build(info);
        if (isLatest()) this.#remember(id, tenant);
        return tenant;
      },
      (error: unknown) => {
        isLatest();
        throw error;
      },
    );
    this.#asking.set(id, asking);
    return asking;
  }

  #remember(id: string, tenant: Tenant | undefined): void {
    if (tenant) return void this.#known.set(id, { tenant, expires: Date.now() + this.source.lifetime });
    this.#known.delete(id);
    this.#unknown.set(id, Date.now() + UNKNOWN_FOR_MS);
  }
}

function checkActive(tenant: Tenant): Tenant {
  const { id, status } = tenant.info!;
  if (status === 'active') return tenant;
  const state = status === 'suspended' ? 'is suspended. Resume it to serve it again' : 'is still being set up';
  throw new TenonError('TENANT_SUSPENDED', `Tenant ${quoted(id)} ${state}.`);
}
