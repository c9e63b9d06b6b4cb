import type { Server } from '@tenon/db-adapter';
import type { RedisLink } from '@tenon/redis';
import type { JobHost, JobProgress } from '../handlers/job-definition';
import type { JobData, JobName, JobResult } from '../handlers/job-table';

/** What a runner uses of the ORM. */
export interface RunnerHost extends JobHost {
  readonly servers: ReadonlyMap<string, Server>;
  readonly redis: RedisLink | undefined;
  onClose(closer: () => Promise<void>): void;
}

/** A `delayed` job waits for its next attempt, or for its time in a schedule. */
export const JOB_STATES = ['waiting', 'active', 'delayed', 'completed', 'failed'] as const;

export type JobState = (typeof JOB_STATES)[number];
export type JobCounts = Record<JobState, number>;

export interface JobInfo<Result = unknown> {
  readonly id: string;
  readonly name: string;
  readonly tenant: string | undefined;
  readonly state: JobState;
  readonly progress: JobProgress | undefined;
  /** Tries that have ended. */
  readonly attempts: number;
  readonly result: Result | undefined;
  /** Why the last try failed, as `CODE: message`. */
  readonly error: string | undefined;
  readonly addedAt: Date;
  readonly finishedAt: Date | undefined;
}

export interface ListOptions {
  readonly state?: JobState | undefined;
  readonly offset?: number | undefined;
  /** 50 by default. */
  readonly limit?: number | undefined;
}

export interface WaitOptions {
  readonly onProgress?: ((ended: number, total: number) => void) | undefined;
  /** Called when the jobs are found to have no worker. */
  readonly onNoWorker?: (() => void) | undefined;
  /** Seconds without a worker after which the wait fails, and the jobs stay queued. No limit by default. */
  readonly patience?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface WorkOptions {
  /** Seconds between checks for schema changes. With 0, the default, there are none. */
  readonly checkEvery?: number | undefined;
  /** Called with each try that has ended in this process. */
  readonly onAttempt?: ((job: JobInfo) => void) | undefined;
}

/** Queues jobs and tells what became of them. It closes with its ORM. */
export interface JobRunner {
  /** Returns the job's id. If an equal job is still waiting, nothing is added and that job's id is returned. */
  add<Name extends JobName>(name: Name, data: JobData<Name>): Promise<string>;
  addAll<Name extends JobName>(name: Name, data: readonly JobData<Name>[]): Promise<string[]>;
  /** The jobs in the order of `ids`, once each has completed or has failed for the last time. */
  wait<Name extends JobName>(ids: readonly string[], options?: WaitOptions): Promise<JobInfo<JobResult<Name>>[]>;
  get(id: string): Promise<JobInfo | undefined>;
  /** The newest first. */
  list(options?: ListOptions): Promise<JobInfo[]>;
  counts(): Promise<JobCounts>;
  /** Gives a failed job all its attempts again. Any other is NOT_FOUND. */
  retry(id: string): Promise<void>;
  hasWorker(): Promise<boolean>;
  /** Makes this process a worker. A runner without Redis is its own worker from the start. */
  work(options?: WorkOptions): Promise<void>;
  /** Lets the jobs that run in this process finish, and starts no more. */
  close(): Promise<void>;
}
