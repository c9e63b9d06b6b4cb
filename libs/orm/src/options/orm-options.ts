import type { ConnectionOptions, ConnectionTarget, Credentials } from '@tenon/db-adapter';
import type { MetadataStoreOption } from '@tenon/metadata-cache';
import type { HookOptions, ResultCacheOptions } from '@tenon/model-core';
import type { MetadataStrategy, ModelClass, Naming } from '@tenon/model-mapping';
import type { ProfilingOptions } from '@tenon/profiler';
import type { RedisOptions } from '@tenon/redis';
import type { Placement, TenantInfo, TenantLookup } from '@tenon/tenancy';

export interface ServerOptions extends ConnectionOptions {
  /** Servers that take reads. Each has a budget of its own, by default as large as the primary's. */
  replicas?: readonly ConnectionTarget[];
  /** Tells PostgreSQL's row-level security policies the tenant of each statement, which makes raw SQL safe in shared tables. */
  rowSecurity?: boolean;
}

export interface MetadataOptions {
  /** Redis when `redis` is set, else memory. */
  store?: MetadataStoreOption;
  /** Seconds for which a schema is trusted. An hour by default. */
  lifetime?: number;
  /** Namespaces all that Tenon keeps in Redis or another store. */
  prefix?: string;
  /** Supplies models' columns in place of introspection. */
  strategy?: MetadataStrategy;
}

/** For one database, give its `url` and any connection options. For many, give `servers` and `tenants`. */
export interface OrmOptions extends Omit<ServerOptions, 'rowSecurity'> {
  /** The one database, as the `[database]` section of an INI file gives it. */
  database?: ConnectionTarget;
  models?: readonly ModelClass[];
  servers?: Readonly<Record<string, string | ServerOptions>>;
  tenants?: readonly Placement[] | { registry: ConnectionTarget } | TenantLookup | TenantLookup['get'];
  /** The column that holds the tenant's id in shared tables. `tenant_id` by default. */
  tenantColumn?: string;
  /** A tenant's own login. It is asked for whenever a connection is opened, and never stored. */
  credentials?: (tenant: TenantInfo) => Credentials | undefined | Promise<Credentials | undefined>;
  /** Lets tenants in shared tables send raw SQL anywhere, as `withRawSql` does in one place. */
  allowRawSql?: boolean;
  redis?: string | RedisOptions;
  metadata?: MetadataOptions;
  /** Where reads with the option `cache` keep their results. */
  resultCache?: ResultCacheOptions;
  /** The one type for the values of all 64-bit columns. */
  bigint?: 'bigint' | 'string';
  /** Has `assign` and `JSON.stringify` call methods such as `setName()` and `getName()`. */
  accessors?: boolean;
  /** Makes `getRelated` throw rather than load. */
  strict?: boolean;
  hooks?: HookOptions;
  naming?: Naming;
  /** The folder of migrations. */
  migrations?: string;
  /** Profiles requests and jobs for the admin, and gathers metrics. */
  profiler?: boolean | ProfilingOptions;
  /** Makes an OpenTelemetry span of each statement. By default it does if an SDK has been started. */
  tracing?: boolean;
}
