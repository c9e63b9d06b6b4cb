import type { Backend } from './backend';

const RETRY_MS = 250;
const BATCH = 100;

/** Stands for every location. */
const ALL = null;

/** Invalidations that the store has yet to confirm. They are tried again until it does. */
export class PendingRemovals {
  readonly #backend: Backend;
  readonly #earlierWrites: () => Promise<unknown>;
  /** Each with a serial number, which tells whether it was asked for again while it was being sent. */
  readonly #pending = new Map<string | typeof ALL, number>();
  #serial = 0;
  #sending: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(backend: Backend, earlierWrites: () => Promise<unknown>) {
    this.#backend = backend;
    this.#earlierWrites = earlierWrites;
  }

  get size(): number {
    return this.#pending.size;
  }

  covers(location: string): boolean {
    return this.#pending.has(ALL) || this.#pending.has(location);
  }

  add(location: string | undefined): Promise<void> {
    if (location === undefined) this.#pending.clear();
    this.#pending.set(location ?? ALL, ++this.#serial);
    return this.send();
  }

  /** Resolves after one attempt at all that is pending now. */
  send(): Promise<void> {
    this.#next ??= this.#sending = this.#sending.then(async () => {
      this.#next = undefined;
      clearTimeout(this.#retry);
      if (!(await this.#attempt()) && !this.#closed) this.#retry = setTimeout(() => void this.send(), RETRY_MS).unref();
    });
    return this.#next;
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.send();
  }

  async #attempt(): Promise<boolean> {
    const due = [...this.#pending];
    if (due.length > 0) await this.#earlierWrites();
    if (due.some(([location]) => location === ALL)) return this.#confirm(due, await this.#backend.clear());
    for (let start = 0; start < due.length; start += BATCH) {
      const batch = due.slice(start, start + BATCH);
      const removed = await this.#backend.remove(batch.flatMap(([location]) => location ?? []));
      if (!this.#confirm(batch, removed)) return false;
    }
    return true;
  }

  #confirm(sent: readonly [string | typeof ALL, number][], removed: boolean): boolean {
    if (!removed) return false;
    for (const [location, serial] of sent) if (this.#pending.get(location) === serial) this.#pending.delete(location);
    return true;
  }
}
