import { randomBytes } from 'node:crypto';
import { checkKeys, hasCode, invalidConfig, warn } from '@tenon/errors';
import type { Redis } from 'ioredis';
import { withEpoch } from './epoch';
import { checkPrefix, DEFAULT_PREFIX } from './prefix';
import { RedisConnection } from './redis-connection';
import { describeAddress, type RedisAddress, redisAddress, type RedisOptions } from './redis-options';
import { GAP, type Subscription, Subscriptions } from './subscriptions';

const DEFAULT_TIMEOUT_MS = 1000;
const LONGEST_TIMEOUT_MS = 3_600_000;

export interface RedisLinkOptions {
  /** Starts every key and channel. */
  prefix?: string | undefined;
  /** Milliseconds that one `run` may take. */
  timeout?: number | undefined;
}

/** A process's link to Redis, for work that must continue when Redis is down. Nothing connects until first use. */
export class RedisLink {
  readonly prefix: string;
  readonly #address: RedisAddress;
  readonly #commands: RedisConnection;
  readonly #subscriptions: Subscriptions;
  readonly #running = new Set<Promise<unknown>>();
  /** Channels whose subscribers have yet to learn that a message was lost. */
  readonly #gaps = new Set<string>();
  /** Each connection's token, used as the epoch where INFO is refused, and whether it has been sent to Redis. */
  readonly #tokens = new WeakMap<Redis, { readonly token: string; sent: boolean }>();
  #warned = false;
  #warnedOfInfo = false;

  constructor(target: string | RedisOptions, options: RedisLinkOptions = {}) {
    checkKeys(options, ['prefix', 'timeout'], 'the Redis link', 'INVALID_CONFIG');
    const { prefix = DEFAULT_PREFIX, timeout = DEFAULT_TIMEOUT_MS } = options;
    if (typeof timeout !== 'number' || !(timeout > 0 && timeout <= LONGEST_TIMEOUT_MS)) {
      throw invalidConfig('The Redis timeout must be a number of milliseconds, above zero and at most an hour.');
    }
    this.prefix = checkPrefix(prefix);
    const address = (this.#address = redisAddress(target));
    this.#subscriptions = new Subscriptions(address, timeout);
    this.#commands = new RedisConnection({
      address,
      timeout,
      onReady: () => this.#announceGaps(),
      onLost: (reason) => warn(`Going on without Redis at ${describeAddress(address)} until it answers`, reason),
    });
  }

  key(...parts: readonly (string | number)[]): string {
    return [this.prefix, ...parts].join(':');
  }

  /** The full name of a channel. Unlike keys, channels are common to all of a server's numbered databases. */
  channel(name: string): string {
    return this.key(name, this.#address.db ?? 0);
  }

  /** Returns `undefined` when Redis is down, late or refuses. The time-out covers all of `fn`, so keep it short. */
  async run<T>(fn: (redis: Redis) => Promise<T>): Promise<T | undefined> {
    try {
      return await this.runOrFail(fn);
    } catch (error) {
      if (!hasCode(error, 'CONNECTION_FAILED')) throw error;
      if (this.#commands.ready && !this.#warned) {
        this.#warned = true;
        warn('A Redis command failed', error);
      }
      return undefined;
    }
  }

  /** As `run`, but rejects with CONNECTION_FAILED. */
  async runOrFail<T>(fn: (redis: Redis) => Promise<T>): Promise<T> {
    const call = this.#commands.run(fn);
    this.#running.add(call);
    try {
      return await call;
    } finally {
      this.#running.delete(call);
    }
  }

  /** Runs a Lua script that reads `epoch`, as `run` would. Texts in its reply come as Buffers. See `withEpoch`. */
  evalInEpoch(script: string, keys: readonly string[], values: readonly (string | number)[]): Promise<unknown> {
    return this.run(async (redis) => {
      const own = this.#tokens.get(redis) ?? { token: randomBytes(8).toString('hex'), sent: false };
      this.#tokens.set(redis, own);
      const args = [...keys, this.key('epoch'), ...values, own.token, own.sent ? 0 : 1];
      const [identified, reply] = (await redis.callBuffer('EVAL', [
        withEpoch(script),
        keys.length + 1,
        ...args,
      ])) as unknown[];
      own.sent = true;
      if (!identified && !this.#warnedOfInfo) {
        this.#warnedOfInfo = true;
        warn(
          `Redis at ${describeAddress(this.#address)} does not give its run_id, so a restart cannot be told from a new connection`,
          'the shared caches start anew whenever a process connects. Allow the command INFO to keep them.',
        );
      }
      return reply;
    });
  }

  /** Whether the message went out. If not, its subscribers get `onGap` when this link is back. */
  async publish(channel: string, message: string): Promise<boolean> {
    const sent = (await this.run((redis) => redis.publish(this.channel(channel), message))) !== undefined;
    if (!sent) this.#gaps.add(channel);
    return sent;
  }

  /**
   * A process hears its own messages too. `onGap` says that messages may have been missed: it is called whenever the
   * subscription starts, the first time included, and when a publisher could not deliver.
   */
  subscribe(channel: string, onMessage: (message: string) => void, onGap: () => void): Subscription {
    // Open both connections at once, so that an outage costs one time-out and not two.
    void this.#commands.open();
    return this.#subscriptions.add(this.channel(channel), onMessage, onGap);
  }

  /** For BullMQ, which opens its own connections. They include the password. */
  connectionOptions(): RedisAddress & { maxRetriesPerRequest: null } {
    return { ...this.#address, maxRetriesPerRequest: null };
  }

  /** Lets running calls finish, which takes no longer than their time-out. */
  async close(): Promise<void> {
    this.#subscriptions.close();
    await Promise.allSettled(this.#running);
    this.#commands.close();
  }

  #announceGaps(): void {
    const channels = [...this.#gaps];
    this.#gaps.clear();
    for (const channel of channels) void this.publish(channel, GAP);
  }
}
