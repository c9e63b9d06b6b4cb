import { checkCancellation } from '@tenon/database';
import type { ReadingOptions } from '@tenon/db-adapter';
import type { Lock } from '@tenon/dialect';
import { checkKeys, invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import { checkCacheOption } from './cache-option';
import type { CacheOptions } from './model-types';

/** The options of any read, before they have been checked against a model. */
export interface ReadOptions extends ReadingOptions {
  readonly where?: unknown;
  readonly include?: unknown;
  readonly select?: unknown;
  readonly orderBy?: unknown;
  readonly limit?: unknown;
  readonly offset?: unknown;
  readonly lock?: unknown;
  readonly cache?: CacheOptions | false | undefined;
  readonly plain?: boolean | undefined;
  readonly readOnly?: boolean | undefined;
  readonly withDeleted?: boolean | undefined;
}

const ANY_READ = ['withDeleted', 'cache', 'primary', 'timeout', 'signal'];
export const AGGREGATE_KEYS = ['where', ...ANY_READ];
export const GET_KEYS = ['include', 'select', 'lock', 'plain', 'readOnly', ...ANY_READ];
export const FIND_KEYS = ['where', 'orderBy', 'limit', 'offset', ...GET_KEYS];
export const STREAM_KEYS = FIND_KEYS.filter((key) => key !== 'cache');

export const NO_OPTIONS: ReadOptions = {};

export function readOptions(options: unknown, known: readonly string[], call: string): ReadOptions {
  if (options === undefined) return NO_OPTIONS;
  checkKeys(options, known, call);
  if (!isPlainObject(options))
    throw invalidQuery(
      `The options of ${call} are a plain object, not ${kindOf(options)}. A filter goes in \`where\`.`,
    );
  for (const flag of ['plain', 'readOnly', 'withDeleted', 'primary']) {
    if (options[flag] !== undefined && typeof options[flag] !== 'boolean')
      throw invalidQuery(`${flag} is true or false, not ${kindOf(options[flag])}.`);
  }
  checkCacheOption(options.cache);
  checkCancellation(options);
  return options;
}

/** A limit, an offset or a page number, which may come as text from a query string. */
export function readCount(value: unknown, name: string, least = 0): number | undefined {
  if (value === undefined) return undefined;
  const count = typeof value === 'bigint' || (typeof value === 'string' && /^\d+$/.test(value)) ? Number(value) : value;
  if (Number.isSafeInteger(count) && (count as number) >= least) return count as number;
  throw invalidQuery(`${name} must be a whole number, ${least} or more.`);
}

export function readLock(lock: unknown): Lock | undefined {
  if (lock === undefined || lock === false) return undefined;
  const options = isPlainObject(lock) ? lock : { mode: lock === true ? 'update' : lock };
  checkKeys(options, ['mode', 'skipLocked', 'noWait'], 'lock');
  const { mode = 'update', skipLocked, noWait } = options;
  if (mode !== 'update' && mode !== 'share')
    throw invalidQuery("lock is 'update' or 'share', or an object such as { mode: 'update', skipLocked: true }.");
  if (skipLocked && noWait) throw invalidQuery('A lock takes skipLocked or noWait, not both.');
  return { mode, wait: skipLocked ? 'skipLocked' : noWait ? 'noWait' : undefined };
}
