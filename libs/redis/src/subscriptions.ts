import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';
import { RedisConnection } from './redis-connection';
import type { RedisAddress } from './redis-options';

/** Sent by a publisher in place of the messages that it could not deliver. */
export const GAP = '\0gap';

const HEARTBEAT_MS = 2000;

export interface Subscription {
  /** Resolves when messages are being received, or Redis has been found unreachable. Never rejects. */
  readonly started: Promise<void>;
  stop(): void;
}

interface Listener {
  readonly channel: string;
  readonly onMessage: (message: string) => void;
  readonly onGap: () => void;
  subscribed: boolean;
}

/** Every channel that a process listens to, on a connection of their own. */
export class Subscriptions {
  readonly #listeners = new Set<Listener>();
  readonly #connection: RedisConnection;
  #heartbeat: NodeJS.Timeout | undefined;
  #warned = false;

  constructor(address: RedisAddress, timeout: number) {
    this.#connection = new RedisConnection({
      address,
      timeout,
      onReady: (client) => {
        client.on('message', (channel: string, message: string) => this.#deliver(channel, message));
        for (const listener of this.#listeners) listener.subscribed = false;
        this.#subscribeMissing();
        this.#heartbeat ??= setInterval(() => this.#beat(), HEARTBEAT_MS).unref();
      },
    });
  }

  add(channel: string, onMessage: Listener['onMessage'], onGap: Listener['onGap']): Subscription {
    const listener: Listener = { channel, onMessage, onGap, subscribed: false };
    this.#listeners.add(listener);
    return { started: detached(() => this.#subscribe(listener)), stop: () => this.#remove(listener) };
  }

  close(): void {
    clearInterval(this.#heartbeat);
    this.#listeners.clear();
    this.#connection.close();
  }

  async #subscribe(listener: Listener): Promise<void> {
    try {
      await this.#connection.run((redis) => redis.subscribe(listener.channel));
    } catch (error) {
      if (!this.#connection.ready || this.#warned) return;
      this.#warned = true;
      return warn('Changes made by other processes will not be heard of', error);
    }
    if (listener.subscribed || !this.#listeners.has(listener)) return;
    listener.subscribed = true;
    notify(listener.onGap);
  }

  #subscribeMissing(): void {
    for (const listener of this.#listeners) if (!listener.subscribed) void this.#subscribe(listener);
  }

  // Sends a heartbeat, since a socket that only listens cannot tell a quiet server from a lost one.
  #beat(): void {
    this.#connection.run((redis) => redis.ping()).catch(() => {});
    this.#subscribeMissing();
  }

  #deliver(channel: string, message: string): void {
    for (const listener of this.#listeners) {
      if (listener.channel === channel) notify(message === GAP ? listener.onGap : () => listener.onMessage(message));
    }
  }

  #remove(listener: Listener): void {
    if (!this.#listeners.delete(listener) || !this.#connection.ready) return;
    if ([...this.#listeners].some(({ channel }) => channel === listener.channel)) return;
    this.#connection.run((redis) => redis.unsubscribe(listener.channel)).catch(() => {});
  }
}

function notify(callback: () => unknown): void {
  new Promise((resolve) => resolve(callback())).catch((error) => warn('A Redis listener failed', error));
}
