import type { RedisLink } from '@tenon/redis';
import type { Tenant, TenantDirectory } from '@tenon/tenancy';
import type { TenantSchemas } from '../schemas/tenant-schemas';

const CHANNEL = 'tenants';

interface TenantChangesHost {
  readonly directory: TenantDirectory | undefined;
  readonly redis: RedisLink | undefined;
  readonly schemas: Pick<TenantSchemas, 'cache'>;
}

/** What follows the mark in a message is the tenant's id. */
const MARKS = { changed: '~', removed: '-' } as const;

type Change = keyof typeof MARKS;

/**
 * Announces registry changes to every process through Redis. A process that misses one finds it by polling within a
 * second.
 */
export class TenantChanges {
  constructor(private readonly host: TenantChangesHost) {}

  async listen(): Promise<void> {
    const hear = (message: string): void =>
      void this.#apply(message.startsWith(MARKS.removed) ? 'removed' : 'changed', message.slice(1));
    await this.host.redis?.subscribe(CHANNEL, hear, () => {}).started;
  }

  async announce(change: Change, id: string): Promise<void> {
    await this.#apply(change, id);
    await this.host.redis?.publish(CHANNEL, MARKS[change] + id);
  }

  /** Frees what this process holds for a tenant alone. */
  async release({ route, info, location, shared }: Tenant): Promise<void> {
    if (!shared) this.host.schemas.cache.forget(location);
    const { server, pool, credentials } = route;
    const hasOwnDatabase = !shared && info?.schema === undefined && pool !== server.route().pool;
    if (credentials || hasOwnDatabase) await server.budget.drain(pool);
  }

  async #apply(change: Change, id: string): Promise<void> {
    const tenant = this.host.directory!.forget(id);
    if (tenant && change === 'removed') await this.release(tenant);
  }
}
