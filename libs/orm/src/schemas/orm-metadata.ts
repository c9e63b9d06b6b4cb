import type { Server } from '@tenon/db-adapter';
import type { TenantFinder } from '../fleet/tenant-access';
import type { TenantSchemas } from './tenant-schemas';

const WARMED_AT_ONCE = 4;

interface MetadataHost extends TenantFinder {
  readonly servers: ReadonlyMap<string, Server>;
  readonly schemas: Pick<TenantSchemas, 'refresh' | 'cache'>;
}

/** The cache of tenants' schemas. */
export class OrmMetadata {
  readonly #host: MetadataHost;

  /** @internal */
  constructor(host: MetadataHost) {
    this.#host = host;
  }

  /** Reads one tenant's schema, or every active tenant's, into the cache. One that fails does not stop the others. */
  async warm(id?: string): Promise<void> {
    const tenants = (await this.#host.tenants(id)).filter(
      ({ info }) => id !== undefined || (info?.status ?? 'active') === 'active',
    );
    const left = new Map(tenants.map((tenant) => [tenant.location, tenant])).values();
    const failures: unknown[] = [];
    const work = async (): Promise<void> => {
      for (const tenant of left)
        await this.#host.schemas.refresh(tenant).catch((error: unknown) => failures.push(error));
    };
    await Promise.all(Array.from({ length: WARMED_AT_ONCE }, work));
    if (failures.length > 0) throw failures[0];
  }

  /** Has one tenant's schema, or every tenant's, read again when it is next needed. */
  async invalidate(id?: string): Promise<void> {
    const [tenant] = id === undefined ? [] : await this.#host.tenants(id);
    for (const server of this.#host.servers.values()) server.schemaVersion++;
    await this.#host.schemas.cache.invalidate(tenant?.location);
  }
}
