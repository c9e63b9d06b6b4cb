import type { Cancellation, ReadingOptions } from '@tenon/db-adapter';
import { checkKeys, invalidQuery, kindOf } from '@tenon/errors';
import { checkMode, type FetchMode } from '../results/row-shapes';
import type { BindTypes } from './sql-writer';

export interface StatementOptions extends Cancellation {
  /** The placeholders' types, by position or by name. */
  bindTypes?: BindTypes;
}

export interface FetchOptions<Mode extends FetchMode = FetchMode> extends StatementOptions, ReadingOptions {
  mode?: Mode;
}

export interface InsertOptions extends Cancellation {
  /** The table's schema, as in the schema calls. By default the connection's own. */
  schema?: string | undefined;
}

export interface WriteOptions extends StatementOptions, InsertOptions {
  /** Lets an empty `where` mean every row. */
  allRows?: boolean;
}

const EXECUTE = ['timeout', 'signal', 'bindTypes'];
const FETCH = [...EXECUTE, 'mode', 'primary'];
const CHANGE = [...EXECUTE, 'schema', 'allRows'];
const OPTIONS = {
  fetchAll: FETCH,
  fetchOne: FETCH,
  fetchColumn: FETCH,
  query: FETCH,
  stream: FETCH,
  execute: EXECUTE,
  insert: ['timeout', 'signal', 'schema'],
  update: CHANGE,
  delete: CHANGE,
};

export type Call = keyof typeof OPTIONS;

const LONGEST_TIMER = 2 ** 31 - 1;

export function checkCancellation({ timeout, signal }: Cancellation): void {
  if (timeout !== undefined && !(typeof timeout === 'number' && timeout > 0 && timeout <= LONGEST_TIMER)) {
    throw invalidQuery('timeout is a number of milliseconds above 0.');
  }
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw invalidQuery('signal is an AbortSignal.');
}

export function checkOptions(options: FetchOptions & WriteOptions, call: Call): void {
  checkKeys(options, OPTIONS[call], call);
  checkCancellation(options);
  if (options.primary !== undefined && typeof options.primary !== 'boolean')
    throw invalidQuery(`primary is true or false, not ${kindOf(options.primary)}.`);
  if (options.mode !== undefined) checkMode(options.mode);
}
