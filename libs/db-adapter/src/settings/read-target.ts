import type { ConnectionOptions as TlsOptions } from 'node:tls';
import { Dialect } from '@tenon/dialect';
import { didYouMean, invalidConfig, isPlainObject, kindOf, quoted } from '@tenon/errors';
import { z } from 'zod';
import { Adapter } from '../base/adapter';
import type { Settings } from '../base/options';
import { ADAPTERS } from './adapters';
import { flag, readOptions, text, wholeNumber } from './option-types';
import { parseUrl } from './parse-url';

export interface Target {
  readonly adapter: Adapter;
  readonly dialect: Dialect;
  readonly settings: Settings;
}

const ALIASES = new Map([
  ['user', 'username'],
  ['database', 'dbname'],
  ['socketPath', 'socket'],
  ['unix_socket', 'socket'],
]);

const DEFAULT_STATEMENTS = 100;
const list = (split: (one: string) => string[]): z.ZodType<string[]> =>
  z.union([z.string().transform(split), z.array(z.string())], 'must be text or a list of texts');

const SCHEMA = z.object({
  url: z.unknown().optional(),
  options: z.unknown().optional(),
  adapter: z.unknown().optional(),
  dialect: z.unknown().optional(),
  host: text.optional(),
  port: wholeNumber(1, 65_535).optional(),
  socket: text.optional(),
  username: text.optional(),
  password: text.optional(),
  dbname: text.optional(),
  maxConnections: wholeNumber(1).default(10),
  acquireTimeout: wholeNumber(1).default(30_000),
  maxWaiting: wholeNumber(0).default(10_000),
  connectTimeout: wholeNumber(1).default(10_000),
  idleTimeout: wholeNumber(1).default(10_000),
  persistent: flag.default(false),
  busyTimeout: wholeNumber(0).default(5000),
  charset: text.optional(),
  schema: text.optional(),
  searchPath: list((names) => names.split(',').map((name) => name.trim())).default([]),
  ssl: z.union([flag, z.custom<TlsOptions>(isPlainObject)], 'must be true, false or TLS options').optional(),
  initCommand: list((command) => [command]).default([]),
  driverOptions: z.custom<Record<string, unknown>>(isPlainObject, 'must be an object').default({}),
  preparedStatements: z
    .union([wholeNumber(0, 10_000), flag.transform((on) => (on ? DEFAULT_STATEMENTS : 0))], 'must be a count or false')
    .default(DEFAULT_STATEMENTS),
  columnCase: z.enum(['natural', 'lower', 'upper'], 'must be natural, lower or upper').default('natural'),
  forceCasting: flag.default(true),
  castOnHydrate: flag.default(true),
});

/** Every key that a target may have. */
export const CONNECTION_KEYS: readonly string[] = [...Object.keys(SCHEMA.shape), ...ALIASES.keys()];

/** @param owner What messages call the holder of these options. */
export function readTarget(target: unknown, owner: string): Target {
  const {
    adapter: named,
    dialect,
    url: _url,
    options: _options,
    ...settings
  } = readOptions(SCHEMA, flatten(target, owner), owner);
  const adapter = adapterFor(named, owner);
  if (adapter.embedded && !settings.dbname)
    throw invalidConfig(`${owner} names no file. Write sqlite:PATH or sqlite::memory:.`);
  settings.driverOptions = adapter.checkDriverOptions(settings, owner);
  // A whole object printed to a log must not give the password away.
  Object.defineProperty(settings, 'password', { value: settings.password, enumerable: false });
  return { adapter, dialect: dialect === undefined ? adapter.createDialect() : dialectFor(dialect, owner), settings };
}

function flatten(target: unknown, owner: string): Record<string, unknown> {
  if (typeof target === 'string' || target instanceof URL) return flatten(parseUrl(String(target).trim()), owner);
  if (!isPlainObject(target))
    throw invalidConfig(`${owner} takes a URL or an object of options, not ${kindOf(target)}.`);
  const flat: Record<string, unknown> = {};
  const own: [string, unknown][] = [];
  for (const [key, value] of Object.entries(target)) {
    const nests = key === 'url' || key === 'options' || (key === 'database' && (isPlainObject(value) || isUrl(value)));
    if (value === undefined || value === null || value === '') continue;
    if (nests) Object.assign(flat, flatten(value, owner));
    else own.push([ALIASES.get(key) ?? key, value]);
  }
  const given = Object.fromEntries(own);
  if (isPlainObject(flat.driverOptions) && isPlainObject(given.driverOptions))
    given.driverOptions = { ...flat.driverOptions, ...given.driverOptions };
  return { ...flat, ...given };
}

const isUrl = (value: unknown): boolean => typeof value === 'string' && /^(?:\w+:\/\/|sqlite:)/i.test(value);

function adapterFor(named: unknown, owner: string): Adapter {
  if (named === undefined) throw invalidConfig(`${owner} needs a url, or an adapter: postgres, mysql or sqlite.`);
  if (typeof named !== 'string') return instanceOf(Adapter, named, `The adapter of ${owner}`);
  const Known = ADAPTERS.get(
    named
      .trim()
      .toLowerCase()
      .replace(/^pdo[_\\-]?/, ''),
  );
  if (Known) return new Known();
  const hint = didYouMean(named, ADAPTERS.keys()) || ' Use postgres, mysql or sqlite.';
  throw invalidConfig(`There is no adapter ${quoted(named)}.${hint}`);
}

const dialectFor = (given: unknown, owner: string): Dialect => instanceOf(Dialect, given, `The dialect of ${owner}`);

function instanceOf<T>(Base: abstract new () => T, given: unknown, what: string): T {
  if (given instanceof Base) return given;
  if (typeof given === 'function' && given.prototype instanceof Base) return new (given as new () => T)();
  throw invalidConfig(`${what} must extend ${Base.name} from tenon-orm/extend, and is ${kindOf(given)}.`);
}
