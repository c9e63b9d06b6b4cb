import type { Parameter } from '@tenon/dialect';
import { type ErrorCode, messageOf, quoted, TenonError } from '@tenon/errors';
import type { Failure } from './base/adapter';
import { withoutValues } from './without-values';

/** For these, the engine's own message is left out: it tends to quote the row. */
const VIOLATIONS: Partial<Record<ErrorCode, readonly [cause: string, remedy: string]>> = {
  UNIQUE_VIOLATION: ['Another row already has this value', 'Change the value, or update that row.'],
  FOREIGN_KEY_VIOLATION: [
    'A row would refer to one that does not exist',
    'Insert a row before those that refer to it, and delete it after them.',
  ],
  NOT_NULL_VIOLATION: ['A column that cannot be NULL was left without a value', 'Give it one.'],
  CHECK_VIOLATION: ['A row breaks a check constraint', 'Change the value.'],
};

const REMEDIES: Partial<Record<ErrorCode, string>> = {
  DEADLOCK: 'Run the transaction again; its `retry` option does so.',
  SERIALIZATION_FAILURE: 'Run the transaction again; its `retry` option does so.',
  LOCK_TIMEOUT: 'Another transaction holds the lock. Try again once it has ended.',
  READ_ONLY: 'Write outside the read-only transaction, and to the primary server.',
};

export const connectionLost = (cause: unknown): TenonError =>
  new TenonError(
    'CONNECTION_FAILED',
    `The connection was lost (${messageOf(cause)}). If the statement was a write, check whether it took effect before you repeat it.`,
    { cause },
  );

export function translateError(cause: unknown, failure: Failure, params: readonly Parameter[]): TenonError {
  const { code, table, column, constraint } = failure;
  const details = { cause, table, column, constraint };
  const violation = VIOLATIONS[code];
  if (violation) {
    const place = Object.entries({ table, column, constraint }).flatMap(([kind, name]) =>
      name ? `${kind} ${quoted(name)}` : [],
    );
    return new TenonError(
      code,
      `${violation[0]}${place.length ? ` (${place.join(', ')})` : ''}. ${violation[1]}`,
      details,
    );
  }
  const reason = withoutValues(failure.message ?? messageOf(cause), params).replace(/\.$/, '');
  return new TenonError(code, `The statement failed: ${reason}. ${REMEDIES[code] ?? ''}`.trimEnd(), details);
}
