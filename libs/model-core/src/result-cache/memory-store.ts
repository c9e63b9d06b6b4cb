import { BoundedCache } from '@tenon/db-adapter';
import type { Lookup, ResultStore } from './result-store';

const MOST_STAMPS = 50_000;
/** About what an entry's key and bookkeeping take. */
const OVERHEAD = 400;

/** Holds results in this process, and evicts the least recently used when it is full. */
export class MemoryStore implements ResultStore {
  readonly largest: number;
  /** In the order of their last use. */
  readonly #entries = new Map<string, { entry: Buffer; expiresAt: number }>();
  readonly #stamps = new BoundedCache<string, number>(MOST_STAMPS);
  #serial = 0;
  #bytes = 0;

  constructor(private readonly maxBytes: number) {
    this.largest = maxBytes / 8;
  }

  async find(location: string, key: string, stamps: readonly string[]): Promise<Lookup> {
    const names = stamps.map((name) => `${location}\0${name}`);
    const stamp = names.map((name) => this.#stamps.get(name) ?? this.#stamps.set(name, ++this.#serial)).join();
    const cached = this.#entries.get(key);
    this.#remove(key);
    if (!cached || cached.expiresAt <= performance.now()) return { stamp, entry: undefined };
    this.#add(key, cached);
    return { stamp, entry: cached.entry };
  }

  async put(key: string, entry: Buffer, lifetimeMs: number): Promise<void> {
    this.#remove(key);
    this.#add(key, { entry, expiresAt: performance.now() + lifetimeMs });
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes <= this.maxBytes) break;
      this.#remove(oldest);
    }
  }

  drop(location: string, stamps: Iterable<string>): undefined {
    if (this.#serial > 0) for (const name of stamps) this.#stamps.delete(`${location}\0${name}`);
  }

  async close(): Promise<void> {
    for (const key of this.#entries.keys()) this.#remove(key);
  }

  #add(key: string, cached: { entry: Buffer; expiresAt: number }): void {
    this.#entries.set(key, cached);
    this.#bytes += cached.entry.length + OVERHEAD;
  }

  #remove(key: string): void {
    const cached = this.#entries.get(key);
    if (cached) this.#bytes -= cached.entry.length + OVERHEAD;
    this.#entries.delete(key);
  }
}
