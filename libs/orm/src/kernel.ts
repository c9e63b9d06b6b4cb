import { Database, type DatabaseHost, schemaHostFor } from '@tenon/database';
import { Events, type Route, Server } from '@tenon/db-adapter';
import type { SchemaSnapshot } from '@tenon/dialect';
import { hasCode, quoted, TenonError } from '@tenon/errors';
import { MetadataCache } from '@tenon/metadata-cache';
import type { Recorder } from '@tenon/profiler';
import { RedisLink } from '@tenon/redis';
import { Models } from '@tenon/repository';
import { Slot } from '@tenon/scope';
import { Scope, Scopes, Tenant, TenantDirectory, type TenantInfo } from '@tenon/tenancy';
import { TransactionManager } from '@tenon/transaction-manager';
import type { CatalogProvider, DatabaseProvider, TenantFinder } from './fleet/tenant-access';
import type { OrmSettings } from './options/read-orm-options';
import { RawSqlGuard } from './row-security/raw-sql-guard';
import { TenantSchemas } from './schemas/tenant-schemas';
import { PlaceWatch } from './tenants/place-watch';
import { TenantChanges } from './tenants/tenant-changes';
import { tenantSourceFor } from './tenants/tenant-source-for';

/**
 * Creates the parts of one ORM and wires them together. Users see it through `Orm`. Only wiring code names this class:
 * a part declares the few members that it uses in an interface of its own, which the kernel satisfies.
 */
export class Kernel implements TenantFinder, DatabaseProvider, CatalogProvider {
  readonly events = new Events();
  readonly transactions = new TransactionManager();
  readonly servers: ReadonlyMap<string, Server>;
  readonly redis: RedisLink | undefined;
  readonly schemas: TenantSchemas;
  readonly scopes: Scopes;
  readonly directory: TenantDirectory | undefined;
  readonly models: Models;
  /** The current tenant's database. */
  readonly db: Database;
  /** Set inside `withRawSql`, to the tenant for whom it was called. */
  readonly rawSqlFor = new Slot<string>();
  readonly places = new PlaceWatch(this);
  readonly tenantChanges = new TenantChanges(this);
  /** Present when the option `profiler` is on. */
  recorder: Recorder | undefined;
  readonly #rawSql = new RawSqlGuard(this);
  readonly #closers: (() => Promise<void>)[] = [];
  #closing: Promise<void> | undefined;

  constructor(readonly settings: OrmSettings) {
    const { strategy, lifetime, ...cacheOptions } = settings.metadata ?? {};
    this.servers = new Map(
      [...settings.servers].map(([name, { primary, replicas }]) => [
        name,
        new Server(name, primary, this.events, replicas),
      ]),
    );
    this.redis = settings.redis ? new RedisLink(settings.redis, { prefix: cacheOptions.prefix }) : undefined;
    const cache = new MetadataCache({
      ...cacheOptions,
      lifetime: typeof lifetime === 'string' ? Number(lifetime) : lifetime,
      redis: this.redis,
    });
    this.schemas = new TenantSchemas(cache, this.transactions, (tenant) => this.databaseOf(tenant).schema.snapshot());

    const source = settings.tenants && tenantSourceFor(settings.tenants, this.servers);
    this.directory =
      source &&
      new TenantDirectory(
        source,
        (info, confirmable) => this.#buildTenant(info, confirmable),
        (gone) => void this.tenantChanges.release(gone),
      );
    this.scopes = new Scopes(this.transactions, source ? undefined : new Tenant(this.servers.get('default')!.route()));
    this.db = new Database(
      this.#hostFor(
        () => this.scopes.require(),
        ({ tenant }) => this.#rawSql.allowStatement(tenant),
      ),
    );
    this.models = new Models(
      {
        scopes: this.scopes,
        transactions: this.transactions,
        schemas: this.#rawSql.auditing({
          of: (tenant) => this.#schemaOf(tenant),
          recheck: (tenant, used) => this.schemas.recheck(tenant, used),
        }),
        allowRawSql: ({ tenant }) => this.#rawSql.allowFragment(tenant),
        settings: { ...settings, strategy, tenantColumn: source ? settings.tenantColumn : undefined },
      },
      this.redis,
    );
  }

  /** Without `confirm`, the tenant's statements are sent without checking that the source still has it. */
  tenantFor(info: TenantInfo, confirm?: Route['confirm']): Tenant {
    const { credentials, servers } = this.settings;
    const { rowSecurity } = servers.get(info.server)!;
    const route = this.servers.get(info.server)!.route({
      tenant: info.id,
      database: info.database,
      schema: info.schema,
      credentials: credentials && (async () => credentials(info)),
      rowSecurity,
      confirm,
      screen: rowSecurity && info.shared ? (sql, ask) => this.#rawSql.screen(tenant, sql, ask) : undefined,
    });
    const tenant: Tenant = new Tenant(route, info, this.directory?.source.generationOf?.(info));
    return tenant;
  }

  async tenants(id?: string): Promise<Tenant[]> {
    if (this.directory) return id === undefined ? this.directory.all() : [await this.directory.get(id)];
    if (id === undefined) return [this.scopes.lone!];
    throw new TenonError(
      'UNKNOWN_TENANT',
      `Unknown tenant ${quoted(String(id))}: this ORM serves one database, and has no tenants.`,
    );
  }

  databaseOf(tenant: Tenant): Database {
    const scope = new Scope(tenant);
    scope.wrote = true;
    return new Database(
      this.#hostFor(
        () => scope,
        () => undefined,
      ),
    );
  }

  readCatalog<Row>(tenant: Tenant, sql: string, params: readonly (string | null)[]): Promise<Row[]> {
    const scope = new Scope(tenant);
    scope.wrote = true;
    const caller = (): Scope => scope;
    return schemaHostFor(
      this.#hostFor(caller, () => undefined),
      caller,
    ).read(sql, params) as Promise<Row[]>;
  }

  /** `closer` runs first when the ORM closes, while databases and Redis are still open. */
  onClose(closer: () => Promise<void>): void {
    this.#closers.push(closer);
  }

  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      await Promise.allSettled(this.#closers.map((closer) => closer()));
      await Promise.all([
        ...[...this.servers.values()].map((server) => server.close()),
        this.transactions.rollBackAll(),
      ]);
      await Promise.all([this.directory?.source.close?.(), this.schemas.cache.close(), this.models.results.close()]);
      await this.redis?.close();
    })());
  }

  #buildTenant(info: TenantInfo, confirmable: boolean): Tenant {
    const directory = this.directory!;
    const tenant: Tenant = this.tenantFor(info, confirmable ? () => directory.confirm(tenant) : undefined);
    this.places.notice(tenant);
    return tenant;
  }

  /** Also checks that the tenant and its file still exist, since a cached result is served without any statement. */
  #schemaOf(tenant: Tenant): SchemaSnapshot | Promise<SchemaSnapshot> {
    const checking = tenant.route.confirm?.() ?? this.places.checkFile(tenant);
    if (!checking) return this.schemas.of(tenant);
    return checking.then(() => this.places.checkFile(tenant)).then(() => this.schemas.of(tenant));
  }

  #hostFor(caller: () => Scope, allowRawSql: (scope: Scope) => Promise<void> | void): DatabaseHost {
    return {
      transactions: this.transactions,
      events: this.events,
      caller,
      allowRawSql,
      columnsOf: async ({ tenant }: Scope, table) => {
        // A SQLite file that its first write is about to create has no schema to read.
        const snapshot = await Promise.resolve(this.#schemaOf(tenant)).catch((error: unknown) => {
          if (!tenant.route.server.adapter.embedded || !hasCode(error, 'CONNECTION_FAILED')) throw error;
        });
        return snapshot?.tables.find(({ name }) => name === table)?.columns;
      },
      schemaChanged: (route: Route) => this.schemas.cache.invalidate(new Tenant(route).location),
      watchWrite: (scope: Scope, writing) => this.models.results.afterWrite(scope, undefined, writing),
      close: () => this.close(),
    };
  }
}
