import type { Job, JobsOptions, JobType } from 'bullmq';
import type { JobProgress } from '../handlers/job-definition';
import { definitionOf } from '../handlers/job-table';
import type { JobInfo, JobState } from '../runner/job-runner';
import { tenantOf } from '../runner/queue-names';
import type { RunnerSettings } from '../runner/runner-options';

/** BullMQ's names for each state. */
export const JOB_TYPES: Record<JobState, JobType[]> = {
  waiting: ['waiting', 'prioritized'],
  active: ['active'],
  delayed: ['delayed'],
  completed: ['completed'],
  failed: ['failed'],
};

export function jobOptions(name: string, settings: RunnerSettings): JobsOptions {
  const { attempts = settings.attempts, background } = definitionOf(name);
  return {
    attempts,
    backoff: { type: 'exponential', delay: settings.backoff * 1000, jitter: 0.25 },
    // Jobs without a priority go first.
    ...(background && { priority: 1 }),
    removeOnComplete: background ? true : { age: 3600, count: 50_000 },
    removeOnFail: { age: 24 * 3600, count: 50_000 },
    stackTraceLimit: 0,
  };
}

/** Each queue counts its own ids. */
export const idOf = (job: Job): string => `${job.queueName}:${job.id}`;

export function splitId(id: string): [queueName: string, idInQueue: string] {
  const [queueName, ...rest] = id.split(':');
  return [queueName!, rest.join(':')];
}

export function infoOf(job: Job, state: JobState): JobInfo {
  return {
    id: idOf(job),
    name: job.name,
    tenant: tenantOf(job.data),
    state,
    progress: typeof job.progress === 'object' ? (job.progress as JobProgress) : undefined,
    attempts: job.attemptsMade,
    result: state === 'completed' ? (job.returnvalue as unknown) : undefined,
    error: state === 'completed' ? undefined : job.failedReason || undefined,
    addedAt: new Date(job.timestamp),
    finishedAt: job.finishedOn ? new Date(job.finishedOn) : undefined,
  };
}
