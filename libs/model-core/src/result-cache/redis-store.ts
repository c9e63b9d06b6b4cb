import { randomBytes } from 'node:crypto';
import type { RedisLink } from '@tenon/redis';
import { detached } from '@tenon/scope';
import { digestOf } from './entries';
import type { Lookup, ResultStore } from './result-store';
import { WHOLE_SCHEMA } from './stamps';

const RETRY_MS = 250;

/**
 * KEYS: the entry, then the stamps. ARGV: a new stamp, the milliseconds that each must have left, and those to give it if
 * not. The epoch counts as one more stamp, since a restart from a snapshot brings back those that writers removed.
 */
const FIND = `
  local stamps, needed = {}, tonumber(ARGV[2])
  for at = 2, #KEYS do
    local stamp = redis.call('GET', KEYS[at])
    if not stamp or redis.call('PTTL', KEYS[at]) < needed then
      stamp = stamp or ARGV[1]
      redis.call('SET', KEYS[at], stamp, 'PX', ARGV[3])
    end
    stamps[at - 1] = stamp
  end
  return { epoch .. table.concat(stamps), redis.call('GET', KEYS[1]) }`;

/** Shares results between processes. Every key expires, and a write only deletes keys. */
export class RedisStore implements ResultStore {
  readonly largest = 4 * 2 ** 20;
  /** Locations whose last invalidation did not reach Redis. The number tells if another has failed during a redelivery. */
  readonly #undelivered = new Map<string, number>();
  #serial = 0;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(private readonly link: RedisLink) {}

  async find(
    location: string,
    key: string,
    stamps: readonly string[],
    lifetimeMs: number,
  ): Promise<Lookup | undefined> {
    if (this.#undelivered.has(location)) return undefined;
    const keys = [this.#entryKey(key), ...stamps.map((name) => this.#stampKey(location, name))];
    // Twice as long as needed, so that most lookups write nothing.
    const args = [randomBytes(9).toString('base64'), lifetimeMs, 2 * lifetimeMs];
    const reply = await this.link.evalInEpoch(FIND, keys, args);
    const [stamp, entry] = (reply ?? []) as (Buffer | null)[];
    return stamp ? { stamp: stamp.toString(), entry: entry ?? undefined } : undefined;
  }

  async put(key: string, entry: Buffer, lifetimeMs: number): Promise<void> {
    await this.link.run((redis) => redis.set(this.#entryKey(key), entry, 'PX', lifetimeMs));
  }

  async drop(location: string, stamps: Iterable<string>): Promise<void> {
    if (await this.#remove(Array.from(stamps, (name) => this.#stampKey(location, name)))) return;
    this.#undelivered.set(location, ++this.#serial);
    this.#retryLater();
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.#redeliver();
  }

  #retryLater(): void {
    if (this.#closed || this.#undelivered.size === 0) return;
    const retry = async (): Promise<void> => {
      await this.#redeliver();
      this.#retry = undefined;
      this.#retryLater();
    };
    this.#retry ??= detached(() => setTimeout(() => void retry(), RETRY_MS).unref());
  }

  async #redeliver(): Promise<void> {
    const undelivered = [...this.#undelivered];
    if (
      undelivered.length === 0 ||
      !(await this.#remove(undelivered.map(([location]) => this.#stampKey(location, WHOLE_SCHEMA))))
    )
      return;
    for (const [location, serial] of undelivered)
      if (this.#undelivered.get(location) === serial) this.#undelivered.delete(location);
  }

  async #remove(keys: string[]): Promise<boolean> {
    return (await this.link.run((redis) => redis.del(keys))) !== undefined;
  }

  #entryKey(key: string): string {
    return this.link.key('results', `entry-${key}`);
  }

  #stampKey(location: string, name: string): string {
    return this.link.key('results', `stamp-${digestOf([location, name])}`);
  }
}
