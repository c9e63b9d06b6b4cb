import type { Tenant } from '@tenon/tenancy';
import type { Kernel } from '../kernel';

const CHANNEL = 'tenants';

/** What follows the mark in a message is the tenant's id. */
const MARKS = { changed: '~', removed: '-' } as const;

type Change = keyof typeof MARKS;

/** Brings a change in the registry to every process at once. One that does not hear of it asks within a second. */
export class TenantChanges {
  constructor(private readonly kernel: Kernel) {}

  async listen(): Promise<void> {
    const hear = (message: string): void =>
      void this.#apply(message.startsWith(MARKS.removed) ? 'removed' : 'changed', message.slice(1));
    await this.kernel.redis?.subscribe(CHANNEL, hear, () => {}).started;
  }

  async announce(change: Change, id: string): Promise<void> {
    await this.#apply(change, id);
    await this.kernel.redis?.publish(CHANNEL, MARKS[change] + id);
  }

  /** Frees what this process holds for a tenant alone. */
  async release({ route, info, location, shared }: Tenant): Promise<void> {
    if (!shared) this.kernel.schemas.cache.forget(location);
    const { server, pool, credentials } = route;
    const hasOwnDatabase = !shared && info?.schema === undefined && pool !== server.route().pool;
    if (credentials || hasOwnDatabase) await server.budget.drain(pool);
  }

  async #apply(change: Change, id: string): Promise<void> {
    const tenant = this.kernel.directory!.forget(id);
    if (tenant && change === 'removed') await this.release(tenant);
  }
}
