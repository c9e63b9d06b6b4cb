import { warn } from '@tenon/errors';
import { TimedOut, withTimeout } from '@tenon/redis';
import type { StoreKeys } from '../keys/store-keys';
import type { MetadataStore } from '../stores/metadata-store';
import type { Backend, Lease } from './backend';
import { encodeEntry, encodeSnapshot } from './stored-format';

const TIMEOUT_MS = 2000;
const CLEAR_TIMEOUT_MS = 30_000;
const LONGEST_PAUSE_MS = 30_000;

/** A store without locks or messages. */
export class PlainBackend implements Backend {
  readonly #store: MetadataStore;
  readonly #keys: StoreKeys;
  readonly #lifetime: number;
  #pausedUntil = 0;
  #warned = false;

  constructor(store: MetadataStore, keys: StoreKeys, lifetime: number) {
    this.#store = store;
    this.#keys = keys;
    this.#lifetime = lifetime;
  }

  async listen(): Promise<void> {}

  read(keys: readonly string[]): Promise<readonly unknown[] | undefined> {
    return this.#attempt(() => this.#store.getMany(keys));
  }

  readEntries(keys: readonly string[]): Promise<readonly unknown[] | undefined> {
    return this.read(keys);
  }

  async lease(location: string): Promise<Lease> {
    return {
      write: (snapshot, storedAt) =>
        this.#attempt(async () => {
          const { fingerprint } = snapshot;
          await this.#store.set(this.#keys.of('snapshot', fingerprint), encodeSnapshot(snapshot), this.#lifetime);
          await this.#store.set(
            this.#keys.of('entry', location),
            encodeEntry({ fingerprint, storedAt }),
            this.#lifetime,
          );
          return 'written' as const;
        }),
      release: async () => {},
    };
  }

  async remove(locations: readonly string[]): Promise<boolean> {
    const keys = locations.map((location) => this.#keys.of('entry', location));
    return (await this.#attempt(() => Promise.all(keys.map((key) => this.#store.delete(key))))) !== undefined;
  }

  async clear(): Promise<boolean> {
    const cleared = await this.#attempt(async () => {
      await this.#store.clear(this.#keys.namespace);
      return true;
    }, CLEAR_TIMEOUT_MS);
    return cleared ?? false;
  }

  close(): void {}

  async #attempt<T>(work: () => Promise<T>, timeout = TIMEOUT_MS): Promise<T | undefined> {
    if (Date.now() < this.#pausedUntil) return undefined;
    const call = new Promise<T>((resolve) => resolve(work()));
    try {
      return await withTimeout(timeout, call);
    } catch (error) {
      if (error instanceof TimedOut) this.#pauseFor(call);
      if (!this.#warned) warn('The metadata store failed, so schemas are read from the database', error);
      this.#warned = true;
      return undefined;
    }
  }

  #pauseFor(lateCall: Promise<unknown>): void {
    this.#pausedUntil = Date.now() + LONGEST_PAUSE_MS;
    const resume = (): void => void (this.#pausedUntil = 0);
    lateCall.then(resume, resume);
  }
}
