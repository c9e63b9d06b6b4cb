import { messageOf, TenonError, warn } from '@tenon/errors';
import { detached } from '@tenon/scope';
import type { Redis } from 'ioredis';
import { describeAddress, type RedisAddress } from './redis-options';
import { TimedOut, withTimeout } from './with-timeout';

const LEAST_CONNECT_TIMEOUT_MS = 5000;
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 500;

export interface ConnectionPlan {
  readonly address: RedisAddress;
  readonly timeout: number;
  /** Called with each new client, once it can be used. */
  readonly onReady: (client: Redis) => void;
  /** Called once for each outage. */
  readonly onLost?: (reason: string) => void;
}

/**
 * One socket to Redis, and its circuit breaker: a client that fails or is late is thrown away, and calls fail at once
 * until a new one, opened in the background, has answered.
 */
export class RedisConnection {
  readonly #plan: ConnectionPlan;
  #Client: typeof Redis | undefined;
  /** Connecting or connected. */
  #client: Redis | undefined;
  #ready = false;
  #opened: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #failures = 0;
  #reason = 'it has not answered yet';
  #closed = false;

  constructor(plan: ConnectionPlan) {
    this.#plan = plan;
  }

  get ready(): boolean {
    return this.#ready;
  }

  /** Resolves when the first attempt to connect has succeeded, failed or taken too long. */
  open(): Promise<void> {
    return (this.#opened ??= detached(async () => {
      if (this.#closed) return;
      try {
        this.#Client = (await import('ioredis')).Redis;
        await withTimeout(this.#plan.timeout, this.#connect());
      } catch (error) {
        this.#reason = this.#describe(error);
        if (!this.#closed) warn(`Redis at ${describeAddress(this.#plan.address)} is not ready`, this.#reason);
      }
    }));
  }

  /** Rejects with CONNECTION_FAILED. */
  async run<T>(fn: (redis: Redis) => Promise<T>): Promise<T> {
    if (!this.#ready) await this.open();
    const client = this.#client;
    if (!client || !this.#ready) throw this.#failure(this.#reason);
    try {
      return await withTimeout(this.#plan.timeout, Promise.resolve(fn(client)));
    } catch (error) {
      if (error instanceof TenonError) throw error;
      const reason = this.#describe(error);
      // READONLY comes from a primary that a failover has demoted; a new connection finds its successor.
      if (error instanceof TimedOut || reason.startsWith('READONLY')) this.#discard(client, reason);
      throw this.#failure(reason);
    }
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#retry);
    if (this.#client) this.#discard(this.#client, '');
    this.#reason = 'the connection has been closed';
  }

  async #connect(): Promise<void> {
    if (this.#closed || !this.#Client) return;
    const connectTimeout = Math.max(this.#plan.timeout, LEAST_CONNECT_TIMEOUT_MS);
    const client = new this.#Client({
      ...this.#plan.address,
      connectTimeout,
      disconnectTimeout: 0,
      lazyConnect: true,
      enableOfflineQueue: false,
      // The check needs INFO, which some hosts refuse. Only with Sentinel does it say more than a PING: the server's role.
      enableReadyCheck: this.#plan.address.sentinels !== undefined,
      retryStrategy: null,
      sentinelRetryStrategy: () => null,
    });
    this.#client = client;
    const late = setTimeout(() => this.#discard(client, new TimedOut(connectTimeout).message), connectTimeout).unref();
    // Every call has a timer that keeps the process alive, so an idle socket need not.
    client.on('connect', () => client.stream.unref());
    client.on('error', (error) => this.#discard(client, this.#describe(error)));
    client.on('end', () => this.#discard(client, 'the server closed the connection'));
    try {
      await client.connect();
      // A server that is still loading its data rejects PING. One that merely forbids PING has answered, so it is
      // usable.
      await client.ping().catch((error: Error) => {
        if (!error.message.startsWith('NOPERM')) throw error;
      });
    } catch (error) {
      this.#discard(client, this.#describe(error));
    } finally {
      clearTimeout(late);
    }
    if (this.#client !== client) return;
    this.#ready = true;
    this.#failures = 0;
    this.#plan.onReady(client);
  }

  #discard(client: Redis, reason: string): void {
    if (this.#client !== client) return;
    this.#client = undefined;
    this.#ready = false;
    this.#reason = reason;
    detached(() => {
      client.disconnect();
      if (this.#closed) return;
      if (this.#failures === 0) this.#plan.onLost?.(reason);
      const delay = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS);
      this.#retry = setTimeout(() => void this.#connect(), delay).unref();
    });
  }

  // The errors of ioredis carry their command's arguments, so only the message is passed on, and never as a cause.
  #describe(error: unknown): string {
    const { password, sentinelPassword } = this.#plan.address;
    return [password, sentinelPassword].reduce<string>(
      (message, secret) => (secret ? message.replaceAll(secret, '***') : message),
      messageOf(error).replace(/\.$/, ''),
    );
  }

  #failure(reason: string): TenonError {
    return new TenonError(
      'CONNECTION_FAILED',
      `Redis at ${describeAddress(this.#plan.address)} cannot be used: ${reason}. Check the server and the redis option.`,
    );
  }
}
