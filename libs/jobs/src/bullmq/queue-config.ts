import { detached } from '@tenon/scope';
import { GENERAL_QUEUE } from '../runner/queue-names';
import type { RunnerSettings } from '../runner/runner-options';
import type { Queues } from './queues';
import { jobOptions } from './stored-jobs';

const CHECK = 'check-all';
const LONGEST_PAUSE_SECONDS = 30;

/**
 * The settings that all workers share in Redis: each queue's concurrency, and the schedule. The last worker to start
 * wins.
 */
export class QueueConfig {
  #watch: NodeJS.Timeout | undefined;

  constructor(private readonly queues: Queues) {}

  async start(settings: RunnerSettings, checkEvery: number): Promise<void> {
    await this.#apply(settings, checkEvery);
    // A Redis that was flushed or restarted has forgotten them, and workers would never check again.
    const restore = async (): Promise<void> => {
      const concurrency = await this.queues.use((queueOf) => queueOf(GENERAL_QUEUE).getGlobalConcurrency());
      if (concurrency === null) await this.#apply(settings, checkEvery);
    };
    const pause = Math.min(checkEvery || Infinity, LONGEST_PAUSE_SECONDS) * 1000;
    this.stop();
    this.#watch = detached(() => setInterval(() => void restore().catch(() => undefined), pause).unref());
  }

  stop(): void {
    clearInterval(this.#watch);
  }

  #apply(settings: RunnerSettings, checkEvery: number): Promise<void> {
    return this.queues.use(async (queueOf) => {
      const general = queueOf(GENERAL_QUEUE);
      const job = { name: CHECK, data: {}, opts: jobOptions(CHECK, settings) };
      if (checkEvery === 0) await general.removeJobScheduler(CHECK);
      else await general.upsertJobScheduler(CHECK, { every: checkEvery * 1000 }, job);
      await Promise.all(
        this.queues.names.map((queueName) => queueOf(queueName).setGlobalConcurrency(settings.concurrency)),
      );
    });
  }
}
