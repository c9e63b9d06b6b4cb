import { CONNECTION_KEYS, flag, readOptions, readTarget, type Target, text } from '@tenon/db-adapter';
import { checkKeys, invalidConfig, isPlainObject, quoted } from '@tenon/errors';
import { z } from 'zod';
import type { OrmOptions, ServerOptions } from './orm-options';

const passed = <T>(test: (value: unknown) => boolean, problem: string): z.ZodOptional<z.ZodType<T>> =>
  z.custom<T>(test, problem).optional();
const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;
const isFunction = (value: unknown): boolean => typeof value === 'function';

const OWN = z.object({
  models: passed<OrmOptions['models']>(
    (models) => Array.isArray(models) && models.every(isFunction),
    'must be an array of classes',
  ),
  servers: passed<OrmOptions['servers']>(isPlainObject, 'must be an object of servers by name'),
  tenants: passed<OrmOptions['tenants']>(
    (value) => isObject(value) || isFunction(value),
    'must be a list, { registry } or a lookup',
  ),
  tenantColumn: text.default('tenant_id'),
  credentials: passed<OrmOptions['credentials']>(isFunction, 'must be a function'),
  allowRawSql: flag.default(false),
  redis: passed<OrmOptions['redis']>(
    (value) => typeof value === 'string' || isObject(value),
    'must be a URL or options',
  ),
  metadata: passed<OrmOptions['metadata']>(isPlainObject, 'must be an object'),
  resultCache: z
    .strictObject(
      {
        store: z.enum(['memory', 'redis'], 'must be "memory" or "redis"').optional(),
        maxBytes: z.int('must be a whole number').positive('must be above zero').optional(),
      },
      'must be an object with store or maxBytes',
    )
    .optional(),
  bigint: z.enum(['bigint', 'string'], 'must be "bigint" or "string"').optional(),
  accessors: flag.default(false),
  strict: flag.default(false),
  hooks: z
    .strictObject(
      { reach: z.enum(['scope', 'graph'], 'must be "scope" or "graph"').optional() },
      'must be an object with reach',
    )
    .optional(),
  naming: passed<OrmOptions['naming']>(isObject, 'must be an object'),
  migrations: text.optional(),
  profiler: z.union([flag, passed<OrmOptions['profiler']>(isPlainObject, '')], 'must be true, false or an object'),
  tracing: flag.optional(),
});

export interface ServerSettings {
  readonly primary: Target;
  readonly replicas: readonly Target[];
  readonly rowSecurity: boolean;
}

/** The options, checked and with their defaults. Without tenants, the one server is called `default`. */
export type OrmSettings = Omit<z.output<typeof OWN>, 'servers'> & {
  readonly servers: ReadonlyMap<string, ServerSettings>;
};

export function readOrmOptions(options: OrmOptions): OrmSettings {
  const ownKeys = Object.keys(OWN.shape);
  checkKeys(options, [...ownKeys, ...CONNECTION_KEYS, 'replicas'], 'createOrm', 'INVALID_CONFIG');
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const own = readOptions(OWN, Object.fromEntries(given.filter(([key]) => ownKeys.includes(key))), 'createOrm');
  const connection: ServerOptions = Object.fromEntries(given.filter(([key]) => !ownKeys.includes(key)));
  if (own.metadata) checkKeys(own.metadata, ['store', 'lifetime', 'prefix', 'strategy'], 'metadata', 'INVALID_CONFIG');
  if (own.resultCache?.store === 'redis' && !own.redis)
    throw invalidConfig('resultCache.store is "redis", but no Redis is set. Add redis: "redis://localhost".');

  if (!own.servers) {
    if (Object.keys(connection).length === 0)
      throw invalidConfig('createOrm needs the url of one database, or servers and tenants.');
    return { ...own, servers: new Map([['default', readServer(connection, 'createOrm')]]) };
  }
  if (!own.tenants)
    throw invalidConfig('createOrm was given servers and no tenants. For one database, give its url instead.');
  const address = ['url', 'adapter', 'host', 'database', 'dbname', 'replicas'].find((key) => key in connection);
  if (address) throw invalidConfig(`createOrm was given both servers and ${quoted(address)}. Move that into a server.`);
  // Connection options beside `servers` hold for all of them.
  const servers = Object.entries(own.servers).map(([name, server]) => {
    const merged = { ...connection, ...(typeof server === 'string' ? { url: server } : server) };
    return [name, readServer(merged, `server ${quoted(name)}`)] as const;
  });
  return { ...own, servers: new Map(servers) };
}

const SERVER = z.object({
  replicas: z.array(z.unknown(), 'must be a list').default([]),
  rowSecurity: flag.default(false),
});

function readServer(options: ServerOptions, owner: string): ServerSettings {
  checkKeys(options, [...CONNECTION_KEYS, ...Object.keys(SERVER.shape)], owner, 'INVALID_CONFIG');
  const { replicas: _replicas, rowSecurity: _rowSecurity, ...target } = options;
  const { replicas, rowSecurity } = readOptions(SERVER, { replicas: _replicas, rowSecurity: _rowSecurity }, owner);
  const primary = readTarget(target, owner);
  if (rowSecurity && !primary.dialect.rowSecurity)
    throw invalidConfig(`The engine of ${owner} has no row-level security. Take rowSecurity out, and use withRawSql.`);
  const { host: _host, port: _port, socket: _socket, ...inherited } = primary.settings;
  const readReplica = (replica: unknown): Target =>
    readTarget(
      { options: { ...inherited, password: primary.settings.password, adapter: primary.adapter }, url: replica },
      `a replica of ${owner}`,
    );
  return { primary, replicas: replicas.map(readReplica), rowSecurity };
}
