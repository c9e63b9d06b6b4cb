import type { RedisLink, Subscription } from '@tenon/redis';
import { detached } from '@tenon/scope';
import type { Job, Worker } from 'bullmq';
import type { JobHost } from '../handlers/job-definition';
import { definitionOf } from '../handlers/job-table';
import { describeFailure, isPermanent } from '../runner/job-failures';
import type { JobRunner, WorkOptions } from '../runner/job-runner';
import type { RunnerSettings } from '../runner/runner-options';
import { closeAll } from './close-all';
import type { Queues } from './queues';
import { infoOf } from './stored-jobs';

/** Workers subscribe to it only to be counted: unlike a heartbeat, a subscription ends the moment its process dies. */
const PRESENCE = 'workers';
/** A job that takes down this many workers is failed rather than given another. */
const MAX_CRASHES = 5;

export async function countWorkers(redis: RedisLink): Promise<number> {
  const reply = await redis.runOrFail((client) => client.pubsub('NUMSUB', redis.channel(PRESENCE)));
  return Number(reply[1]);
}

/** This process's BullMQ workers, one for each queue. */
export class Workers {
  readonly #workers: Worker[] = [];
  readonly #running = new Set<Promise<unknown>>();
  #presence: Subscription | undefined;

  constructor(
    private readonly host: JobHost,
    private readonly redis: RedisLink,
    private readonly jobs: JobRunner,
  ) {}

  async start(queues: Queues, settings: RunnerSettings, onAttempt: WorkOptions['onAttempt']): Promise<void> {
    const bullmq = await import('bullmq');
    const options = {
      ...queues.options,
      concurrency: settings.concurrency,
      lockDuration: settings.takeOverAfter * 1000,
      stalledInterval: settings.takeOverAfter * 250,
      maxStalledCount: MAX_CRASHES,
    };
    const attempt = (job: Job): Promise<unknown> =>
      this.#run(job).catch((error: unknown) => {
        throw new (isPermanent(error) ? bullmq.UnrecoverableError : Error)(describeFailure(error));
      });

    for (const queueName of queues.names) {
      const worker = detached(() => new bullmq.Worker(queueName, attempt, options));
      worker.on('completed', (job) => onAttempt?.(infoOf(job, 'completed')));
      worker.on('failed', (job) => job && onAttempt?.(infoOf(job, job.finishedOn ? 'failed' : 'delayed')));
      // The link warns of an outage once, and BullMQ reconnects by itself.
      worker.on('error', () => {});
      this.#workers.push(worker);
    }
    this.#presence = this.redis.subscribe(
      PRESENCE,
      () => {},
      () => {},
    );
    await this.#presence.started;
  }

  async stop(): Promise<void> {
    this.#presence?.stop();
    await closeAll(this.redis, this.#workers);
    // Without Redis they cannot be marked as done, but a migration is still better finished than cut off.
    await Promise.allSettled(this.#running);
  }

  async #run(job: Job): Promise<unknown> {
    // From now on an equal job must be queued anew, since it may be for a change that this run does not see.
    if (job.deduplicationId) await job.removeDeduplicationKey();
    const progress = (value: object): void => void job.updateProgress(value).catch(() => {});
    const running = definitionOf(job.name).run(this.host, job.data, progress, this.jobs);
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }
}
