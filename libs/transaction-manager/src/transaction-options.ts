import type { IsolationLevel, TransactionMode } from '@tenon/dialect';
import { checkKeys, invalidQuery } from '@tenon/errors';

export interface TransactionOptions {
  isolation?: IsolationLevel | undefined;
  readOnly?: boolean | undefined;
  /** Inside another transaction: a savepoint of it (the default), or a transaction of its own on another connection. */
  propagation?: 'nested' | 'requiresNew' | undefined;
  /**
   * How many more times to run the function after a deadlock or a serialization failure; `true` is 3. A savepoint is
   * never run again by itself, since the failure concerns the whole transaction.
   */
  retry?: number | boolean | undefined;
}

export interface Plan extends TransactionMode {
  readonly independent: boolean;
  readonly retries: number;
}

const LEVELS: readonly IsolationLevel[] = ['read uncommitted', 'read committed', 'repeatable read', 'serializable'];

export function readTransactionOptions(options: TransactionOptions = {}): Plan {
  checkKeys(options, ['isolation', 'readOnly', 'propagation', 'retry'], 'a transaction');
  const { readOnly, propagation = 'nested', retry = 0 } = options;
  const letters = (text: unknown): string =>
    String(text)
      .toLowerCase()
      .replace(/[^a-z]/g, '');
  const isolation = LEVELS.find((level) => letters(level) === letters(options.isolation));
  const retries = typeof retry === 'boolean' ? Number(retry) * 3 : retry;
  if (options.isolation !== undefined && !isolation) throw invalidQuery(`isolation is one of: ${LEVELS.join(', ')}.`);
  if (!['nested', 'requiresnew'].includes(letters(propagation)))
    throw invalidQuery('propagation is nested or requiresNew.');
  if (!Number.isSafeInteger(retries) || retries < 0) throw invalidQuery('retry is true, false or a number of tries.');
  if (readOnly !== undefined && typeof readOnly !== 'boolean') throw invalidQuery('readOnly is true or false.');
  return { isolation, readOnly, independent: letters(propagation) === 'requiresnew', retries };
}
