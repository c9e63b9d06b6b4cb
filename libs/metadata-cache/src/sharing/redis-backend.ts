import { randomUUID } from 'node:crypto';
import type { SchemaSnapshot } from '@tenon/dialect';
import type { RedisLink, Subscription } from '@tenon/redis';
import type { KeyKind, StoreKeys } from '../keys/store-keys';
import type { Backend, Lease } from './backend';
import { EXPIRE_LEASE, READ_ENTRIES, REMOVE, TAKE_LEASE, WRITE } from './redis-scripts';
import { type Change, decodeChange, encodeChange, encodeEntry, encodeSnapshot } from './stored-format';

/** How long a process that dies while reading a schema holds up the others. */
const LEASE_MS = 3000;

/**
 * A lease is both the lock and the generation: an invalidation deletes it, and a write needs it. Its token is random,
 * because a counter would start again, and repeat itself, when Redis is flushed.
 */
export class RedisBackend implements Backend {
  readonly #link: RedisLink;
  readonly #keys: StoreKeys;
  readonly #channel: string;
  readonly #ttl: string;
  readonly #sender = randomUUID();
  #subscription: Subscription | undefined;

  constructor(link: RedisLink, keys: StoreKeys, lifetime: number) {
    this.#link = link;
    this.#keys = keys;
    this.#channel = `${keys.namespace}changes`;
    const ttl = Math.ceil(lifetime * 1000);
    this.#ttl = Number.isSafeInteger(ttl) ? String(ttl) : '';
  }

  listen(onChange: (change: Change) => void): Promise<void> {
    this.#subscription ??= this.#link.subscribe(
      this.#channel,
      (message) => {
        const change = decodeChange(message);
        if (change.sender !== this.#sender) onChange(change);
      },
      () => onChange({}),
    );
    return this.#subscription.started;
  }

  read(keys: readonly string[]): Promise<readonly unknown[] | undefined> {
    return this.#link.run((redis) => redis.mget([...keys]));
  }

  async readEntries(keys: readonly string[]): Promise<readonly unknown[] | undefined> {
    const entries = (await this.#link.evalInEpoch(READ_ENTRIES, keys, [])) as Buffer[] | undefined;
    return entries?.map(String);
  }

  async lease(location: string, takeOver: boolean): Promise<Lease | 'busy' | undefined> {
    const key = this.#keys.of('lease', location);
    const token = randomUUID();
    const taken = await this.#script(TAKE_LEASE, [key], [token, LEASE_MS, Number(takeOver)]);
    if (!taken) return taken === undefined ? undefined : 'busy';

    const renewal = setInterval(() => void this.#script(EXPIRE_LEASE, [key], [token, LEASE_MS]), LEASE_MS / 4).unref();
    let held = true;
    return {
      write: async (snapshot, storedAt) => {
        const written = await this.#write(location, token, snapshot, storedAt);
        if (written === undefined) return undefined;
        held = false;
        return written ? 'written' : 'refused';
      },
      release: async () => {
        clearInterval(renewal);
        if (held) await this.#script(EXPIRE_LEASE, [key], [token, 0]);
      },
    };
  }

  async remove(locations: readonly string[]): Promise<boolean> {
    const keys = locations.flatMap((location) => [this.#keys.of('lease', location), this.#keys.of('entry', location)]);
    const messages = locations.map((location) => encodeChange({ location }, this.#sender));
    return (await this.#script(REMOVE, keys, [this.#link.channel(this.#channel), ...messages])) !== undefined;
  }

  async clear(): Promise<boolean> {
    // Remove leases first. A reader that writes before its lease is removed has then written before the entries are
    // listed.
    for (const kind of ['lease', 'entry', 'snapshot'] as const) if (!(await this.#removeAll(kind))) return false;
    return this.#link.publish(this.#channel, encodeChange({}, this.#sender));
  }

  close(): void {
    this.#subscription?.stop();
  }

  #write(location: string, token: string, snapshot: SchemaSnapshot, storedAt: number): Promise<boolean | undefined> {
    const { fingerprint } = snapshot;
    return this.#script(
      WRITE,
      [this.#keys.of('lease', location), this.#keys.of('entry', location), this.#keys.of('snapshot', fingerprint)],
      [
        token,
        encodeEntry({ fingerprint, storedAt }),
        encodeSnapshot(snapshot),
        this.#ttl,
        fingerprint,
        this.#link.channel(this.#channel),
        encodeChange({ location, fingerprint }, this.#sender),
      ],
    );
  }

  async #removeAll(kind: KeyKind): Promise<boolean> {
    const pattern = this.#keys.pattern(kind);
    let cursor: string | undefined = '0';
    do {
      const from: string = cursor;
      cursor = await this.#link.run(async (redis) => {
        const [next, keys] = await redis.scan(from, 'MATCH', pattern, 'COUNT', 1000);
        if (keys.length > 0) await redis.unlink(keys);
        return next;
      });
    } while (cursor !== undefined && cursor !== '0');
    return cursor !== undefined;
  }

  async #script(source: string, keys: string[], values: (string | number)[]): Promise<boolean | undefined> {
    const reply = await this.#link.evalInEpoch(source, keys, values);
    return reply === undefined ? undefined : reply === 1;
  }
}
