import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Cluster } from '../cluster/cluster';
import type { Location } from '../cluster/engine';
import { persist } from '../cluster/persist';
import type { Settings, Tenant } from '../plan/plan';
import { sharesTables } from '../plan/roster';
import type { ApplicationOptions } from '../worker/application';
import { createTables, mottoColumn, moveMottos } from '../workload/schema';

let fleets = 0;

/** The tenants of one round, with a registry, migrations and Redis keys of their own. */
export class Fleet {
  readonly #tenants = new Map<string, Tenant>();
  #migrations = 0;

  private constructor(
    private readonly cluster: Cluster,
    private readonly prefix: string,
    private readonly registry: string,
    private readonly migrationsFolder: string,
  ) {}

  static async create(cluster: Cluster): Promise<Fleet> {
    const prefix = `round${++fleets}_`;
    const registry = await cluster.engine.createDatabase(`${prefix}registry`);
    const folder = await mkdtemp(join(cluster.folder, 'migrations-'));
    await writeFile(join(folder, '1_tables.sql'), createTables(cluster.engine.name));
    return new Fleet(cluster, prefix, registry, folder);
  }

  /** Those that are ready for programs: wholly added, and not being removed. */
  get tenants(): Tenant[] {
    return [...this.#tenants.values()];
  }

  get mottoColumn(): string {
    return mottoColumn(this.#migrations);
  }

  has({ id }: Tenant): boolean {
    return this.#tenants.has(id);
  }

  locate({ placement, place }: Tenant): Location {
    if (placement === 'database') return { database: this.prefix + place };
    return { database: this.prefix + placement, ...(placement === 'schema' && { schema: place }) };
  }

  applicationOptions({ maxConnections, cacheStore, slowHooks }: Settings): ApplicationOptions {
    const { engine, redis } = this.cluster;
    const orm = {
      servers: engine.servers,
      maxConnections,
      tenants: { registry: this.registry },
      migrations: this.migrationsFolder,
      redis: redis.url,
      metadata: { prefix: this.prefix },
      resultCache: { store: cacheStore },
    };
    return { engine: engine.name, orm, slowHooks };
  }

  async add(tenant: Tenant): Promise<void> {
    const { operator } = this.cluster;
    const { id, placement } = tenant;
    const server = placement === 'secured' ? 'secured' : 'main';
    await persist(() =>
      operator.call('addTenant', { id, server, ...this.locate(tenant), shared: sharesTables(placement) }),
    );
    if (placement === 'secured') await persist(() => operator.call('secureTenant', id));
    await persist(() => operator.call('openBooks', tenant, this.mottoColumn));
    this.#tenants.set(id, tenant);
  }

  async remove({ id }: Tenant): Promise<void> {
    this.#tenants.delete(id);
    await persist(() => this.cluster.operator.call('removeTenant', id));
  }

  async migrate(): Promise<void> {
    const migration = ++this.#migrations;
    await writeFile(join(this.migrationsFolder, `${migration + 1}_move_mottos.sql`), moveMottos(migration));
    await persist(() => this.cluster.operator.call('migrate'));
  }

  async drop(): Promise<void> {
    await this.cluster.engine.dropDatabases(this.prefix);
    await rm(this.migrationsFolder, { recursive: true });
  }
}
