import type { SchemaSnapshot } from '@tenon/dialect';
import { warn } from '@tenon/errors';
import type { StoreKeys } from '../keys/store-keys';
import type { Backend, Lease } from './backend';
import { PendingRemovals } from './pending-removals';
import { type Change, decodeEntry, decodeSnapshot, type StoredEntry } from './stored-format';

const BATCH = 500;

/** The cache's second level. What this process has invalidated is never read back, even if the store still has it. */
export class SharedCache {
  readonly #backend: Backend;
  readonly #keys: StoreKeys;
  readonly #lifetimeMs: number;
  readonly #removals: PendingRemovals;
  readonly #writes = new Map<string, Promise<unknown>>();
  readonly #fetches = new Map<string, Promise<SchemaSnapshot | undefined>>();

  constructor(backend: Backend, keys: StoreKeys, lifetime: number) {
    this.#backend = backend;
    this.#keys = keys;
    this.#lifetimeMs = lifetime * 1000;
    this.#removals = new PendingRemovals(backend, () => Promise.all(this.#writes.values()));
  }

  get pendingInvalidations(): number {
    return this.#removals.size;
  }

  listen(onChange: (change: Change) => void): Promise<void> {
    return this.#backend.listen(onChange);
  }

  async entries(locations: readonly string[]): Promise<(StoredEntry | undefined)[]> {
    const entries: (StoredEntry | undefined)[] = [];
    for (let start = 0; start < locations.length; start += BATCH) {
      const batch = locations.slice(start, start + BATCH);
      const distrusted = batch.map((location) => this.#removals.covers(location));
      const texts = await this.#backend.readEntries(batch.map((location) => this.#keys.of('entry', location)));
      entries.push(...distrusted.map((skip, index) => (skip ? undefined : this.#fresh(texts?.[index]))));
    }
    return entries;
  }

  snapshot(fingerprint: string): Promise<SchemaSnapshot | undefined> {
    let fetch = this.#fetches.get(fingerprint);
    if (!fetch) {
      fetch = this.#backend.read([this.#keys.of('snapshot', fingerprint)]).then((texts) => {
        this.#fetches.delete(fingerprint);
        return decodeSnapshot(texts?.[0], fingerprint);
      });
      this.#fetches.set(fingerprint, fetch);
    }
    return fetch;
  }

  async lease(location: string, takeOver: boolean): Promise<Lease | 'busy' | undefined> {
    if (this.#removals.covers(location)) await this.#removals.send();
    if (this.#removals.covers(location)) return undefined;
    const lease = await this.#backend.lease(location, takeOver);
    if (typeof lease !== 'object') return lease;
    return {
      write: (snapshot, storedAt) => this.#inTurn(location, () => lease.write(snapshot, storedAt)),
      release: () => lease.release(),
    };
  }

  invalidate(location: string | undefined): Promise<void> {
    return this.#removals.add(location);
  }

  async close(): Promise<void> {
    this.#backend.close();
    await this.#removals.close();
    if (this.#removals.size === 0) return;
    warn(
      'The metadata store may hold outdated schemas',
      'it could not be told of a change. Call orm.metadata.invalidate() when it is back.',
    );
  }

  #fresh(text: unknown): StoredEntry | undefined {
    const entry = decodeEntry(text);
    return entry && Date.now() < entry.storedAt + this.#lifetimeMs ? entry : undefined;
  }

  // A store may finish its calls in any order, and the older of two writes must not land last.
  #inTurn<T>(location: string, write: () => Promise<T>): Promise<T> {
    const turn = Promise.resolve(this.#writes.get(location))
      .then(write)
      .finally(() => {
        if (this.#writes.get(location) === turn) this.#writes.delete(location);
      });
    this.#writes.set(location, turn);
    return turn;
  }
}
