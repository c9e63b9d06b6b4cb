import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';
import { definitionOf, type JobData, type JobName, type JobResult } from '../handlers/job-table';
import { describeFailure, isPermanent, noFailedJob, runnerClosed } from '../runner/job-failures';
import type {
  JobCounts,
  JobInfo,
  JobRunner,
  ListOptions,
  RunnerHost,
  WaitOptions,
  WorkOptions,
} from '../runner/job-runner';
import { deduplicationKey, queueNamesFor, tenantOf } from '../runner/queue-names';
import { type RunnerOptions, type RunnerSettings, withDefaults } from '../runner/runner-options';
import { waitForOutcomes } from '../runner/wait-for-outcomes';
import { TaskQueue } from './task-queue';

const MAX_ENDED = 50_000;

interface Job {
  info: JobInfo;
  readonly data: unknown;
  readonly queue: TaskQueue;
}

/** Runs jobs in this process and keeps them in its memory, so those that wait are lost when it ends. */
export class InProcessRunner implements JobRunner {
  readonly #settings: RunnerSettings;
  readonly #jobs = new Map<string, Job>();
  /** The ids of jobs that have yet to start, by their work. */
  readonly #unstarted = new Map<string, string>();
  /** Oldest first. */
  readonly #ended = new Set<string>();
  readonly #queues = new Map<string, TaskQueue>();
  #onAttempt: WorkOptions['onAttempt'];
  #schedule: NodeJS.Timeout | undefined;
  #lastId = 0;
  #closed = false;

  constructor(
    private readonly host: RunnerHost,
    options: RunnerOptions = {},
  ) {
    this.#settings = withDefaults(options);
    host.onClose(() => this.close());
  }

  async add<Name extends JobName>(name: Name, data: JobData<Name>): Promise<string> {
    return (await this.addAll(name, [data]))[0]!;
  }

  async addAll<Name extends JobName>(name: Name, data: readonly JobData<Name>[]): Promise<string[]> {
    definitionOf(name);
    const names = await queueNamesFor(this.host, data);
    if (this.#closed) throw runnerClosed();
    return data.map(
      (each, at) => this.#unstarted.get(deduplicationKey(name, each)) ?? this.#create(name, each, names[at]!),
    );
  }

  wait<Name extends JobName>(ids: readonly string[], options?: WaitOptions): Promise<JobInfo<JobResult<Name>>[]> {
    return waitForOutcomes(this, ids, options);
  }

  async get(id: string): Promise<JobInfo | undefined> {
    return this.#jobs.get(id)?.info;
  }

  async list({ state, offset = 0, limit = 50 }: ListOptions = {}): Promise<JobInfo[]> {
    const all = [...this.#jobs.values()].map(({ info }) => info).reverse();
    return all.filter((info) => state === undefined || info.state === state).slice(offset, offset + limit);
  }

  async counts(): Promise<JobCounts> {
    const counts = { waiting: 0, active: 0, delayed: 0, completed: 0, failed: 0 };
    for (const { info } of this.#jobs.values()) counts[info.state]++;
    return counts;
  }

  async retry(id: string): Promise<void> {
    const job = this.#jobs.get(id);
    if (job?.info.state !== 'failed') throw noFailedJob(id);
    this.#ended.delete(id);
    update(job, { attempts: 0, error: undefined, finishedAt: undefined });
    this.#enqueue(job);
  }

  async hasWorker(): Promise<boolean> {
    // Otherwise a wait for jobs that will never start would go on for ever.
    if (this.#closed) throw runnerClosed();
    return true;
  }

  async work({ checkEvery = 0, onAttempt }: WorkOptions = {}): Promise<void> {
    this.#onAttempt = onAttempt;
    clearInterval(this.#schedule);
    const check = (): void => void this.add('check-all', {}).catch((error) => warn('The check did not start', error));
    if (checkEvery > 0) this.#schedule = detached(() => setInterval(check, checkEvery * 1000).unref());
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#schedule);
    await Promise.all([...this.#queues.values()].map((queue) => queue.close()));
  }

  #create(name: string, data: unknown, queueName: string): string {
    const id = String(++this.#lastId);
    const queue = this.#queues.get(queueName) ?? new TaskQueue(this.#settings.concurrency);
    const outcome = { progress: undefined, result: undefined, error: undefined, finishedAt: undefined };
    const job: Job = {
      info: { id, name, tenant: tenantOf(data), state: 'waiting', attempts: 0, addedAt: new Date(), ...outcome },
      data,
      queue,
    };
    this.#queues.set(queueName, queue);
    this.#jobs.set(id, job);
    this.#unstarted.set(deduplicationKey(name, data), id);
    this.#enqueue(job);
    return id;
  }

  #enqueue(job: Job): void {
    update(job, { state: 'waiting' });
    job.queue.add(() => this.#attempt(job), definitionOf(job.info.name).background === true);
  }

  async #attempt(job: Job): Promise<void> {
    const { id, name } = job.info;
    const definition = definitionOf(name);
    const attempts = job.info.attempts + 1;
    const work = deduplicationKey(name, job.data);
    if (this.#unstarted.get(work) === id) this.#unstarted.delete(work);
    update(job, { state: 'active' });
    try {
      const result = await definition.run(this.host, job.data, (progress) => update(job, { progress }), this);
      this.#end(job, { state: 'completed', attempts, result, error: undefined });
      if (definition.background) this.#forget(id);
    } catch (cause) {
      const failure = { attempts, error: describeFailure(cause) };
      const isLast = isPermanent(cause) || attempts >= (definition.attempts ?? this.#settings.attempts);
      if (isLast) this.#end(job, { ...failure, state: 'failed' });
      else {
        update(job, { ...failure, state: 'delayed' });
        setTimeout(() => this.#enqueue(job), this.#settings.backoff * 1000 * 2 ** (attempts - 1)).unref();
      }
    }
    this.#onAttempt?.(job.info);
  }

  #end(job: Job, outcome: Partial<JobInfo>): void {
    update(job, { ...outcome, finishedAt: new Date() });
    if (this.#ended.add(job.info.id).size > MAX_ENDED) this.#forget(this.#ended.values().next().value!);
  }

  #forget(id: string): void {
    this.#ended.delete(id);
    this.#jobs.delete(id);
  }
}

function update(job: Job, changes: Partial<JobInfo>): void {
  job.info = { ...job.info, ...changes };
}
