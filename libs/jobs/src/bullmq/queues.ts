import { messageOf, TenonError } from '@tenon/errors';
import type { RedisLink } from '@tenon/redis';
import { detached } from '@tenon/scope';
import type { Queue, QueueOptions } from 'bullmq';
import { runnerClosed } from '../runner/job-failures';
import { closeAll } from './close-all';

/** Part of every key, so that a later format of jobs can have queues of its own. */
const FORMAT = 1;
const TIMEOUT_MS = 15_000;

/** The BullMQ queues, each opened on first use. */
export class Queues {
  readonly #open = new Map<string, Queue>();
  #closed = false;

  constructor(
    private readonly redis: RedisLink,
    readonly names: readonly string[],
  ) {}

  get options(): Pick<QueueOptions, 'connection' | 'prefix'> {
    return { connection: this.redis.connectionOptions(), prefix: this.redis.key('jobs', FORMAT) };
  }

  /** BullMQ waits for ever for a Redis that is down. This fails with CONNECTION_FAILED instead. */
  async use<T>(fn: (queueOf: (queueName: string) => Queue) => Promise<T>): Promise<T> {
    if (this.#closed) throw runnerClosed();
    await this.redis.runOrFail((client) => client.ping());
    const bullmq = await import('bullmq');
    const queueOf = (queueName: string): Queue => {
      if (this.#closed) throw runnerClosed();
      // The link warns of an outage once, and each call fails by itself.
      const queue =
        this.#open.get(queueName) ?? detached(() => new bullmq.Queue(queueName, this.options).on('error', () => {}));
      this.#open.set(queueName, queue);
      return queue;
    };

    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${TIMEOUT_MS / 1000} seconds`)), TIMEOUT_MS);
    });
    try {
      return await Promise.race([fn(queueOf), late]);
    } catch (error) {
      if (error instanceof TenonError) throw error;
      throw new TenonError('CONNECTION_FAILED', `The job queue cannot be used: ${messageOf(error)}. Check Redis.`);
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await closeAll(this.redis, [...this.#open.values()]);
  }
}
