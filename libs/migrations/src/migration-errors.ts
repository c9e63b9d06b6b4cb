import { messageOf, TenonError } from '@tenon/errors';

export const invalidMigration = (message: string): TenonError => new TenonError('INVALID_MIGRATION', message);

/** Keeps the error's code, and says where it happened and what is left of the migration. */
export function failedAt(place: string, cause: unknown, outcome = ''): TenonError {
  const code = cause instanceof TenonError ? cause.code : 'MIGRATION_FAILED';
  const reason = messageOf(cause).replace(/(?<![.?])$/, '.');
  return new TenonError(code, `${place}: ${reason} ${outcome}`.trimEnd(), { cause });
}

/** Another run is at work on the same tenant. This one waits, and then looks at the history again. */
export class LockedByOtherRun extends Error {}
