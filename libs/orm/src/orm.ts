import type { Database, Params } from '@tenon/database';
import { DATABASE_EVENTS, type DatabaseEvents, type Listener } from '@tenon/db-adapter';
import type { Fragment } from '@tenon/dialect';
import { didYouMean, invalidConfig, invalidQuery, kindOf, quoted } from '@tenon/errors';
import { HOOK_NAMES, type HookEvent, type HookName } from '@tenon/model-core';
import type { ModelClass } from '@tenon/model-mapping';
import { metricsOf, prometheusText } from '@tenon/profiler';
import type { QueryOptions } from '@tenon/query-builder';
import { QueryLanguage, type QueryResult } from '@tenon/query-language';
import type { Repository } from '@tenon/repository';
import { ListSource, Registry } from '@tenon/tenancy';
import { Kernel } from './kernel';
import { OrmMigrations } from './migrations/orm-migrations';
import type { OrmOptions } from './options/orm-options';
import { readOrmOptions } from './options/read-orm-options';
import { startProfiling } from './profiling/start-profiling';
import { OrmMetadata } from './schemas/orm-metadata';
import { OrmTenants } from './tenants/orm-tenants';

export interface ScopeOptions {
  /** Starts with no records and outside any transaction, even inside a scope of the same tenant. */
  fresh?: boolean;
  /** What its profile is called, as in `GET /orders/:id`. */
  name?: string;
}

/** The parts behind an ORM, for Tenon's own apps. */
export let kernelOf: (orm: Orm) => Kernel;

export class Orm {
  /** The current tenant's database. */
  readonly db: Database;
  readonly metadata: OrmMetadata;
  readonly migrations: OrmMigrations;
  readonly tenants: OrmTenants;
  readonly #kernel: Kernel;
  readonly #language: QueryLanguage;

  static {
    kernelOf = (orm) => orm.#kernel;
  }

  /** @internal */
  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    this.#language = new QueryLanguage(kernel.models);
    this.db = kernel.db;
    this.metadata = new OrmMetadata(kernel);
    this.migrations = new OrmMigrations(kernel);
    this.tenants = new OrmTenants(kernel);
  }

  /** The id of the tenant whose scope this call is in. */
  get currentTenant(): string | undefined {
    return this.#kernel.scopes.entry?.scope?.tenant.id;
  }

  /** One object for all tenants. */
  repository<T extends object>(model: ModelClass<T>): Repository<T> {
    return this.#kernel.models.repository(model);
  }

  /** Runs SQL written over models and their fields. A SELECT gives records or rows, and a write the number of rows. */
  query<Row = Record<string, unknown>, const Text extends string = string>(
    text: Text | Fragment,
    params?: Params,
    options?: QueryOptions,
  ): Promise<QueryResult<Text, Row>>;
  query(text: string | Fragment, params?: Params, options?: QueryOptions): Promise<unknown> {
    return this.#language.run(text, params, options);
  }

  /** Runs `fn` in a scope: one tenant, one identity map. Inside a scope of the same tenant, it joins that one. */
  async withTenant<T>(id: string, fn: () => T | Promise<T>, { fresh, name }: ScopeOptions = {}): Promise<T> {
    checkFunction(fn, 'withTenant');
    const { directory, scopes } = this.#kernel;
    const current = scopes.entry;
    if (!fresh && id !== undefined && current?.scope?.tenant.id === id && !current.ended) return fn();
    const found = directory ? directory.active(id) : this.#kernel.tenants(id ?? '').then(([tenant]) => tenant!);
    const tenant = found instanceof Promise ? await found : found;
    return fresh ? scopes.runFresh(tenant, fn, name) : scopes.run(tenant, fn, name);
  }

  /** Runs `fn` in a scope of the one database, or of the current tenant. */
  async run<T>(fn: () => T | Promise<T>, { fresh, name }: ScopeOptions = {}): Promise<T> {
    checkFunction(fn, 'run');
    const { scopes } = this.#kernel;
    const tenant = scopes.lone ?? scopes.require().tenant;
    return fresh ? scopes.runFresh(tenant, fn, name) : scopes.run(tenant, fn, name);
  }

  /** Lets `fn` send raw SQL for the current tenant though it shares its tables. Confining that SQL is up to you. */
  async withRawSql<T>(fn: () => T | Promise<T>): Promise<T> {
    checkFunction(fn, 'withRawSql');
    return this.#kernel.rawSqlFor.run(this.#kernel.scopes.require().tenant.id, fn);
  }

  /** Saves every record of the current scope that has changed, atomically. */
  async saveAll(): Promise<void> {
    await this.#kernel.models.saveScope();
  }

  /** Has the current scope forget its records. They can still be saved, and later queries make new ones. */
  clear(): void {
    this.#kernel.models.clearScope();
  }

  /** Hears a database event of any tenant, or a hook of any model. Returns the function that removes the listener. */
  on<Name extends keyof DatabaseEvents>(name: Name, listener: Listener<Name>): () => void;
  on(name: HookName, listener: (event: HookEvent) => unknown): () => void;
  on(name: string, listener: (event: never) => unknown): () => void {
    checkFunction(listener, 'on');
    const hook = HOOK_NAMES.find((known) => known === name);
    if (hook) return this.#kernel.models.hooks.on(hook, listener as (event: HookEvent) => unknown);
    const event = DATABASE_EVENTS.find((known) => known === name);
    if (event) return this.#kernel.events.on(event, listener as Listener<typeof event>);
    throw invalidQuery(
      `There is no event ${quoted(String(name))}.${didYouMean(String(name), [...DATABASE_EVENTS, ...HOOK_NAMES])}`,
    );
  }

  /** This ORM's metrics, in Prometheus's text format. */
  metrics(): string {
    const { recorder } = this.#kernel;
    if (!recorder)
      throw invalidConfig('Metrics are gathered by the profiler. Set profiler: true, or { sampleRate: 0 }.');
    return prometheusText(metricsOf([{ labels: {}, readings: recorder.totals.readings() }]));
  }

  /** Rolls back open transactions, lets running statements finish, and closes every connection. */
  close(): Promise<void> {
    return this.#kernel.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

function checkFunction(fn: unknown, call: string): void {
  if (typeof fn !== 'function') throw invalidQuery(`${call} takes a function, not ${kindOf(fn)}.`);
}

/** With one database or a registry it connects at once, so that a wrong address shows. Tenants are connected to when they are used. */
export async function createOrm(options: OrmOptions): Promise<Orm> {
  const kernel = new Kernel(readOrmOptions(options));
  try {
    kernel.recorder = await startProfiling(kernel);
    for (const model of kernel.settings.models ?? []) kernel.models.repository(model);
    const route = kernel.scopes.lone?.route;
    await route?.server.reach(route);
    const source = kernel.directory?.source;
    if (source instanceof Registry) await Promise.all([source.open(), kernel.tenantChanges.listen()]);
    // Building every listed tenant now raises any warnings about their placements at start-up.
    if (source instanceof ListSource) await kernel.tenants();
    return new Orm(kernel);
  } catch (error) {
    await kernel.close();
    throw error;
  }
}
