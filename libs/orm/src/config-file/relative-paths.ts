import { isAbsolute, resolve } from 'node:path';
import { readTarget } from '@tenon/db-adapter';
import { isPlainObject } from '@tenon/errors';

type Options = Record<string, unknown>;

/** The keys whose value is a connection target, or a list of them. */
const TARGET_KEYS = ['url', 'database', 'options', 'replicas', 'registry'];
const FILE_KEYS = ['dbname', 'database'];

/** Makes paths start from the config's folder, so that a command does the same wherever it is run. */
export function withAbsolutePaths(options: Options, folder: string): Options {
  const { migrations, servers, tenants } = options;
  const result = inTarget(options, folder) as Options;
  if (typeof migrations === 'string' && migrations !== '') result.migrations = resolve(folder, migrations);
  if (isPlainObject(servers)) result.servers = mapValues(servers, (server) => inTarget(server, folder));
  if (isPlainObject(tenants) && 'registry' in tenants) result.tenants = inTarget(tenants, folder);
  return result;
}

function inTarget(target: unknown, folder: string, outerAdapter?: unknown): unknown {
  if (typeof target === 'string') return inUrl(target, folder);
  if (Array.isArray(target)) return target.map((each) => inTarget(each, folder));
  if (!isPlainObject(target)) return target;

  const adapter = target.adapter ?? outerAdapter;
  return mapValues(target, (value, key) => {
    const isFile = FILE_KEYS.includes(key) && typeof value === 'string' && keepsFiles(adapter);
    if (isFile && !keepsFiles(schemeOf(value))) return inFolder(value, folder);
    return TARGET_KEYS.includes(key) ? inTarget(value, folder, adapter) : value;
  });
}

function inUrl(url: string, folder: string): string {
  const scheme = schemeOf(url);
  if (!keepsFiles(scheme)) return url;
  return `${scheme}:${inFolder(url.trim().replace(/^[^:]+:(\/\/)?/, ''), folder)}`;
}

const schemeOf = (url: string): string | undefined => /^\s*([\w+-]+):/.exec(url)?.[1];

function inFolder(path: string, folder: string): string {
  return path === '' || path === ':memory:' || isAbsolute(path) ? path : resolve(folder, path);
}

function keepsFiles(adapter: unknown): boolean {
  if (typeof adapter !== 'string') return false;
  try {
    return readTarget({ adapter, dbname: 'any' }, 'the config').adapter.embedded;
  } catch {
    // An unknown adapter is reported with the rest, when the options are validated.
    return false;
  }
}

function mapValues(object: Options, change: (value: unknown, key: string) => unknown): Options {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}
