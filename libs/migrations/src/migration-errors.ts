import { messageOf, TenonError } from '@tenon/errors';

export const invalidMigration = (message: string): TenonError => new TenonError('INVALID_MIGRATION', message);

/** Wraps an error with where it happened and what state the migration was left in, keeping its code. */
export function failedAt(place: string, cause: unknown, outcome = ''): TenonError {
  const code = cause instanceof TenonError ? cause.code : 'MIGRATION_FAILED';
  const reason = messageOf(cause).replace(/(?<![.?])$/, '.');
  return new TenonError(code, `${place}: ${reason} ${outcome}`.trimEnd(), { cause });
}

/** Another run holds this tenant's lock. This run waits, and then reads the history again. */
export class LockedByOtherRun extends Error {}
