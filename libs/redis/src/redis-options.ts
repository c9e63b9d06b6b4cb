import type { ConnectionOptions } from 'node:tls';
import { checkKeys, invalidConfig, isPlainObject, kindOf } from '@tenon/errors';

/** Where Redis is and how to log in. The names are those of ioredis, and they override what `url` says. */
export interface RedisOptions {
  url?: string;
  host?: string;
  port?: number;
  /** A Unix socket, in place of `host` and `port`. */
  path?: string;
  family?: number;
  db?: number;
  username?: string;
  password?: string;
  tls?: ConnectionOptions;
  connectionName?: string;
  sentinels?: { host: string; port: number }[];
  /** The name under which the sentinels know the primary. */
  name?: string;
  sentinelUsername?: string;
  sentinelPassword?: string;
  sentinelTLS?: ConnectionOptions;
  enableTLSForSentinelMode?: boolean;
}

export type RedisAddress = Omit<RedisOptions, 'url'>;

type Rule = readonly [expected: string, holds: (value: unknown) => boolean];

const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
const TLS: Rule = ['an object of TLS options', isPlainObject];
const wholeNumber = (least: number, most: number): Rule => [
  `a whole number from ${least} to ${most}`,
  (value) => typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most,
];

const RULES: Record<keyof RedisOptions, Rule> = {
  url: TEXT,
  host: TEXT,
  port: wholeNumber(1, 65_535),
  path: TEXT,
  family: ['0, 4 or 6', (value) => value === 0 || value === 4 || value === 6],
  db: wholeNumber(0, 65_535),
  username: TEXT,
  password: TEXT,
  tls: TLS,
  connectionName: TEXT,
  sentinels: ['a list of { host, port }', (value) => Array.isArray(value) && value.length > 0],
  name: TEXT,
  sentinelUsername: TEXT,
  sentinelPassword: TEXT,
  sentinelTLS: TLS,
  enableTLSForSentinelMode: ['true or false', (value) => typeof value === 'boolean'],
};

export function redisAddress(target: string | RedisOptions): RedisAddress {
  if (typeof target === 'string') return checked(parseUrl(target));
  if (!isPlainObject(target))
    throw invalidConfig(`redis must be a URL or an object of options, not ${kindOf(target)}.`);
  const { url, ...rest } = checked(target);
  return url === undefined ? rest : { ...redisAddress(url), ...rest };
}

/** The server as messages name it, without any credential. */
export function describeAddress({ path, name, sentinels, host = 'localhost', port = 6379 }: RedisAddress): string {
  return sentinels ? `the sentinels of ${name}` : (path ?? `${host}:${port}`);
}

function checked(options: RedisOptions): RedisOptions {
  checkKeys(options, Object.keys(RULES), 'redis', 'INVALID_CONFIG');
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    const [expected, holds] = RULES[key as keyof RedisOptions];
    if (!holds(value)) throw invalidConfig(`The ${key} of redis must be ${expected}.`);
  }
  return Object.fromEntries(given);
}

// The text may hold a password, so no message quotes it.
function parseUrl(text: string): RedisAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^rediss?:$/.test(url.protocol) || !url.hostname || url.hash || !/^\/?\d*\/?$/.test(url.pathname)) {
    throw invalidConfig(
      'The Redis URL must look like redis://user:password@host:6379/0, or start with rediss:// for TLS. ' +
        'Percent-encode any of / ? # % in the password.',
    );
  }
  if ([...url.searchParams.keys()].some((key) => key !== 'family' && key !== 'db')) {
    throw invalidConfig('The Redis URL takes only the parameters db and family. Give others as { url, ...options }.');
  }
  const number = (digits: string | null): number | undefined => (digits ? Number(digits) : undefined);
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: number(url.port) ?? 6379,
    db: number(url.pathname.replaceAll('/', '') || url.searchParams.get('db')),
    family: number(url.searchParams.get('family')),
    username: decoded(url.username),
    password: decoded(url.password),
    tls: url.protocol === 'rediss:' ? {} : undefined,
  };
}

function decoded(part: string): string | undefined {
  try {
    return decodeURIComponent(part) || undefined;
  } catch {
    throw invalidConfig('The user or password in the Redis URL holds a bare "%". Write it as %25.');
  }
}
