import type { JobInfo, JobName, JobResult } from '@tenon/jobs';
import type { Job } from '../api/contract';
import { shownError } from '../api/refusal';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

const queued = ({ queued: count }: JobResult<'warm-all'>): string => `Queued ${counted(count, 'job')}`;

const cached = ({ fingerprint, changed }: JobResult<'warm-tenant'>): string =>
  `${changed ? 'Found a new schema,' : 'Cached the schema'} ${fingerprint.slice(0, 8)}`;

const OUTCOMES: { [Name in JobName]?: (result: JobResult<Name>) => string | null } = {
  'warm-all': queued,
  'check-all': queued,
  'warm-tenant': cached,
  'check-tenant': cached,
  'migrate-tenant': ({ done, error }) => (done.length > 0 ? done.join(', ') : error === null ? 'Nothing to do' : null),
};

export function describeJob(job: JobInfo): Job {
  const { id, name, tenant = null, state, progress = null, attempts, result, addedAt, finishedAt } = job;
  const outcomeOf = OUTCOMES[name as JobName] as ((result: unknown) => string | null) | undefined;
  return {
    id,
    name,
    tenant,
    state,
    progress,
    attempts,
    outcome: result && outcomeOf ? outcomeOf(result) : null,
    error: shownError(state === 'completed' ? (result as { error?: string | null } | undefined)?.error : job.error),
    retryable: state === 'failed',
    addedAt: addedAt.toISOString(),
    finishedAt: finishedAt?.toISOString() ?? null,
  };
}
