import { invalidConfig, quoted } from '@tenon/errors';
import { type JobInfo, openJobRunner, type RunnerOptions } from '@tenon/jobs';
import { kernelOf, type Orm } from '@tenon/orm';

export interface WorkerOptions extends RunnerOptions {
  /** Seconds between checks for schema changes. With 0 there are none. */
  readonly checkEvery: number;
  readonly log: (line: string) => void;
}

export interface RunningWorker {
  /** Lets running jobs finish, and counts those that this worker has ended. */
  stop(): Promise<{ completed: number; failed: number }>;
}

export async function startWorker(orm: Orm, { checkEvery, log, ...options }: WorkerOptions): Promise<RunningWorker> {
  const kernel = kernelOf(orm);
  if (!kernel.redis) {
    throw invalidConfig('A worker takes its jobs from Redis. Set redis in the config, or run `tenon warm` by itself.');
  }
  const tally = { completed: 0, failed: 0 };
  const jobs = openJobRunner(kernel, options);
  await jobs.work({
    checkEvery,
    onAttempt: (job) => {
      if (job.state === 'completed' || job.state === 'failed') tally[job.state]++;
      if (isNews(job)) log(describe(job));
    },
  });
  log(`The worker is ready, and takes jobs under the prefix ${quoted(kernel.redis.prefix)}.`);

  return {
    stop: async () => {
      log('Stopping when the running jobs have finished.');
      await jobs.close();
      return tally;
    },
  };
}

/** Checks that find nothing would fill the log. */
const isNews = ({ name, state, result }: JobInfo): boolean =>
  name !== 'check-tenant' || state !== 'completed' || (result as { changed: boolean }).changed;

function describe({ name, tenant, state, attempts, error, result }: JobInfo): string {
  const job = `${new Date().toISOString()} ${name}${tenant === undefined ? '' : ` ${quoted(tenant)}`}`;
  if (state === 'completed') return `${job} completed: ${JSON.stringify(result)}`;
  return `${job} failed on attempt ${attempts}${state === 'delayed' ? ', and will be tried again' : ''}: ${error}`;
}
