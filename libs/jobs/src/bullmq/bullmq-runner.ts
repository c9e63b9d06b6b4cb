import type { RedisLink } from '@tenon/redis';
import type { Job, Queue } from 'bullmq';
import type { JobData, JobName, JobResult } from '../handlers/job-table';
import { noFailedJob } from '../runner/job-failures';
import {
  JOB_STATES,
  type JobCounts,
  type JobInfo,
  type JobRunner,
  type ListOptions,
  type RunnerHost,
  type WaitOptions,
  type WorkOptions,
} from '../runner/job-runner';
import { allQueueNames, deduplicationKey, queueNamesFor } from '../runner/queue-names';
import { type RunnerOptions, type RunnerSettings, withDefaults } from '../runner/runner-options';
import { waitForOutcomes } from '../runner/wait-for-outcomes';
import { QueueConfig } from './queue-config';
import { Queues } from './queues';
import { idOf, infoOf, JOB_TYPES, jobOptions, splitId } from './stored-jobs';
import { countWorkers, Workers } from './workers';

const ADDED_AT_ONCE = 500;

/** Keeps jobs in Redis, where any number of worker processes take them. */
export class BullmqRunner implements JobRunner {
  readonly #settings: RunnerSettings;
  readonly #queues: Queues;
  readonly #workers: Workers;
  readonly #config: QueueConfig;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly host: RunnerHost,
    private readonly redis: RedisLink,
    options: RunnerOptions = {},
  ) {
    this.#settings = withDefaults(options);
    this.#queues = new Queues(redis, allQueueNames(host.servers.keys()));
    this.#workers = new Workers(host, redis, this);
    this.#config = new QueueConfig(this.#queues);
    host.onClose(() => this.close());
  }

  async add<Name extends JobName>(name: Name, data: JobData<Name>): Promise<string> {
    return (await this.addAll(name, [data]))[0]!;
  }

  async addAll<Name extends JobName>(name: Name, data: readonly JobData<Name>[]): Promise<string[]> {
    const options = jobOptions(name, this.#settings);
    const queueNames = await queueNamesFor(this.host, data);
    const ids: string[] = [];
    while (ids.length < data.length) {
      const from = ids.length;
      const added = await this.#queues.use((queueOf) =>
        Promise.all(
          data.slice(from, from + ADDED_AT_ONCE).map((each, at) =>
            queueOf(queueNames[from + at]!).add(name, each, {
              ...options,
              deduplication: { id: deduplicationKey(name, each) },
            }),
          ),
        ),
      );
      ids.push(...added.map(idOf));
    }
    return ids;
  }

  wait<Name extends JobName>(ids: readonly string[], options?: WaitOptions): Promise<JobInfo<JobResult<Name>>[]> {
    return waitForOutcomes(this, ids, options);
  }

  get(id: string): Promise<JobInfo | undefined> {
    return this.#withJob(id, async (queue, idInQueue) => {
      // The state is read first: a job that has ended changes no more, so its outcome is then sure to be there.
      const type = await queue.getJobState(idInQueue);
      const state = JOB_STATES.find((each) => JOB_TYPES[each].some((known) => known === type));
      const job = state && (await queue.getJob(idInQueue));
      return job && infoOf(job, state);
    });
  }

  async list({ state: wanted, offset = 0, limit = 50 }: ListOptions = {}): Promise<JobInfo[]> {
    const found = await this.#inEachQueue((queue) =>
      Promise.all(
        (wanted ? [wanted] : JOB_STATES).map(async (state) => {
          const jobs: (Job | undefined)[] = await queue.getJobs(JOB_TYPES[state], 0, offset + limit - 1);
          return jobs.flatMap((job) => (job ? infoOf(job, state) : []));
        }),
      ),
    );
    const timeOf = ({ finishedAt, addedAt }: JobInfo): number => (finishedAt ?? addedAt).getTime();
    return found
      .flat(2)
      .sort((a, b) => timeOf(b) - timeOf(a))
      .slice(offset, offset + limit);
  }

  async counts(): Promise<JobCounts> {
    const counts = { waiting: 0, active: 0, delayed: 0, completed: 0, failed: 0 };
    for (const inQueue of await this.#inEachQueue((queue) => queue.getJobCounts(...Object.values(JOB_TYPES).flat()))) {
      for (const state of JOB_STATES) for (const type of JOB_TYPES[state]) counts[state] += inQueue[type] ?? 0;
    }
    return counts;
  }

  async retry(id: string): Promise<void> {
    const retried = await this.#withJob(id, async (queue, idInQueue) => {
      const job = (await queue.getJobState(idInQueue)) === 'failed' ? await queue.getJob(idInQueue) : undefined;
      await job?.retry('failed', { resetAttemptsMade: true });
      return job;
    });
    if (!retried) throw noFailedJob(id);
  }

  async hasWorker(): Promise<boolean> {
    return (await countWorkers(this.redis)) > 0;
  }

  async work({ checkEvery = 0, onAttempt }: WorkOptions = {}): Promise<void> {
    await this.#config.start(this.#settings, checkEvery);
    await this.#workers.start(this.#queues, this.#settings, onAttempt);
  }

  close(): Promise<void> {
    this.#config.stop();
    return (this.#closing ??= this.#workers.stop().finally(() => this.#queues.close()));
  }

  #inEachQueue<T>(fn: (queue: Queue) => Promise<T>): Promise<T[]> {
    return this.#queues.use((queueOf) => Promise.all(this.#queues.names.map((queueName) => fn(queueOf(queueName)))));
  }

  async #withJob<T>(id: string, fn: (queue: Queue, idInQueue: string) => Promise<T>): Promise<T | undefined> {
    const [queueName, idInQueue] = splitId(id);
    return this.#queues.names.includes(queueName)
      ? this.#queues.use((queueOf) => fn(queueOf(queueName), idInQueue))
      : undefined;
  }
}
