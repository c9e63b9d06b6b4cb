import { hasCode, messageOf, quoted, TenonError } from '@tenon/errors';

/** All that is kept of an error: its cause and its stack could hold a secret. */
export const describeFailure = (error: unknown): string =>
  error instanceof TenonError ? `${error.code}: ${error.message}` : messageOf(error);

/** Another try would fail in the same way. */
export const isPermanent = (error: unknown): boolean =>
  hasCode(error, 'NO_TENANT', 'UNKNOWN_TENANT', 'INVALID_CONFIG', 'INVALID_QUERY', 'UNSUPPORTED');

export const noFailedJob = (id: string): TenonError =>
  new TenonError('NOT_FOUND', `There is no failed job ${quoted(id)}. It may have been retried already.`);

export const jobGone = (id: string): TenonError =>
  new TenonError('NOT_FOUND', `The job ${quoted(id)} is no longer kept, so its outcome is unknown. Add it again.`);

export const runnerClosed = (): TenonError =>
  new TenonError('CONNECTION_FAILED', 'The job runner has been closed, with its ORM or by itself.');
