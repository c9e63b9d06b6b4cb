import { SQLITE_TIME_FUNCTIONS } from '@tenon/dialect';
import type { Database } from 'better-sqlite3';
import { DATE_CODEC } from '../values/types/date';
import { timestampCodec } from '../values/types/timestamp';

const TIMESTAMP = timestampCodec('');
const OWN_FORM = /^\d{4}-\d\d-\d\d (?:[01]\d|2[0-3]):\d\d:[0-5]\d(?:\.(?!000)\d{3})?$/;

/** Rewrites a stored timestamp in the form that Tenon writes. A value that is no timestamp is returned unchanged. */
export function normalTimestamp(stored: unknown): unknown {
  if (stored === null || (typeof stored === 'string' && OWN_FORM.test(stored))) return stored;
  try {
    // Text is not made a Date first, which would drop its microseconds.
    return TIMESTAMP.encode(typeof stored === 'string' ? stored : TIMESTAMP.decode(stored));
  } catch {
    return stored;
  }
}

/**
 * Lets SQL compare times as Tenon reads them, by the same code. SQLite's own `datetime` knows fewer forms, and rounds.
 * Gives the server settings by which the dialect learns that the functions are there.
 */
export function addTimeFunctions(database: Database): Record<string, string> {
  const options = { deterministic: true, safeIntegers: true };
  database.function(SQLITE_TIME_FUNCTIONS.timestamp, options, normalTimestamp);
  database.function(SQLITE_TIME_FUNCTIONS.date, options, DATE_CODEC.decode);
  return { timeFunctions: 'on' };
}
