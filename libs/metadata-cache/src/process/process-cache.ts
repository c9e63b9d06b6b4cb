import type { SchemaSnapshot } from '@tenon/dialect';
import type { Change } from '../sharing/stored-format';

export interface HeldEntry {
  readonly snapshot: SchemaSnapshot;
  readonly storedAt: number;
}

/** One read of the store or the database, with the changes that were announced while it ran. */
export class Reading {
  /** The fingerprints announced meanwhile, with `undefined` for an invalidation. */
  readonly announced = new Set<string | undefined>();

  constructor(readonly location: string) {}

  isCurrent({ fingerprint }: SchemaSnapshot): boolean {
    return this.announced.size === (this.announced.has(fingerprint) ? 1 : 0);
  }
}

/** The cache's first level. */
export class ProcessCache {
  readonly #lifetimeMs: number;
  readonly #entries = new Map<string, HeldEntry>();
  readonly #readings = new Map<string, Set<Reading>>();

  constructor(lifetime: number) {
    this.#lifetimeMs = lifetime * 1000;
  }

  get size(): number {
    return this.#entries.size;
  }

  get(location: string): HeldEntry | undefined {
    const entry = this.#entries.get(location);
    return entry !== undefined && Date.now() - entry.storedAt < this.#lifetimeMs ? entry : undefined;
  }

  /** Caches the snapshot, unless the location changed during the read. */
  keep(reading: Reading, snapshot: SchemaSnapshot, storedAt: number): void {
    // Another machine's clock may be ahead, which must not lengthen the entry's life.
    const entry = { snapshot, storedAt: Math.min(storedAt, Date.now()) };
    if (reading.isCurrent(snapshot)) this.#entries.set(reading.location, entry);
  }

  async read<T>(location: string, fn: (reading: Reading) => Promise<T>): Promise<T> {
    const reading = new Reading(location);
    const readings = this.#readings.get(location) ?? new Set();
    this.#readings.set(location, readings.add(reading));
    try {
      return await fn(reading);
    } finally {
      readings.delete(reading);
      if (readings.size === 0) this.#readings.delete(location);
    }
  }

  /** Marks the reads in progress as stale, so that their results are not cached. */
  markStale(location: string, fingerprint?: string): void {
    for (const reading of this.#readings.get(location) ?? []) reading.announced.add(fingerprint);
  }

  apply({ location, fingerprint }: Change): void {
    if (location === undefined) {
      this.#entries.clear();
      for (const each of this.#readings.keys()) this.markStale(each);
    } else {
      if (this.#entries.get(location)?.snapshot.fingerprint !== fingerprint) this.#entries.delete(location);
      this.markStale(location, fingerprint);
    }
  }
}
