import { setTimeout as sleep } from 'node:timers/promises';
import type { SchemaSnapshot } from '@tenon/dialect';
import { detached } from '@tenon/scope';
import { type MetadataCacheOptions, resolveOptions } from './cache-options';
import { PendingLoads } from './process/pending-loads';
import { ProcessCache, type Reading } from './process/process-cache';
import { SnapshotPool } from './process/snapshot-pool';
import type { Lease } from './sharing/backend';
import type { SharedCache } from './sharing/shared-cache';
import type { Change } from './sharing/stored-format';

/** How long to wait for another process to read a schema, before reading it here too. */
const LEASE_WAIT_MS = 15_000;
const LONGEST_POLL_MS = 100;

/** Reads a location's schema from its database. It is called outside any scope. */
export type Introspect = () => Promise<SchemaSnapshot>;

export interface Refreshed {
  readonly snapshot: SchemaSnapshot;
  /** False only if the schema was already cached and no cached copy differed from it. */
  readonly changed: boolean;
  /** The fingerprint that was cached, if one was. */
  readonly previous: string | undefined;
}

export interface CacheEntry {
  readonly fingerprint: string;
  readonly storedAt: Date;
}

export interface CacheStats {
  /** Look-ups answered by this process. */
  readonly hits: number;
  readonly storeHits: number;
  /** Loads that had to go to the database. */
  readonly misses: number;
  /** Misses and refreshes. */
  readonly introspections: number;
  /** Locations that this process holds. */
  readonly locations: number;
  /** Invalidations that have yet to reach the store. */
  readonly pendingInvalidations: number;
}

/** Knows the schema of each location, as one object for all locations that have the same. */
export class MetadataCache {
  readonly #process: ProcessCache;
  readonly #shared: SharedCache | undefined;
  readonly #pool = new SnapshotPool();
  readonly #loads = new PendingLoads<SchemaSnapshot>();
  readonly #refreshes = new PendingLoads<Refreshed>();
  readonly #nextRefreshes = new PendingLoads<Refreshed>();
  readonly #counts = { hits: 0, storeHits: 0, misses: 0, introspections: 0 };

  constructor(options: MetadataCacheOptions = {}) {
    const { lifetime, shared } = resolveOptions(options);
    this.#process = new ProcessCache(lifetime);
    this.#shared = shared;
  }

  /** What this process holds. */
  peek(location: string): SchemaSnapshot | undefined {
    const entry = this.#process.get(location);
    if (entry === undefined) return undefined;
    this.#counts.hits++;
    return entry.snapshot;
  }

  /** From this process or the store, never from the database. */
  async find(location: string): Promise<SchemaSnapshot | undefined> {
    return this.peek(location) ?? detached(() => this.#read(location, (reading) => this.#fromStore(reading)));
  }

  /** Use the returned snapshot: if the location is invalidated during the load, `peek` still misses afterwards. */
  async load(location: string, introspect: Introspect): Promise<SchemaSnapshot> {
    const load = (): Promise<SchemaSnapshot> => this.#read(location, (reading) => this.#load(reading, introspect));
    return this.peek(location) ?? this.#loads.get(location) ?? this.#loads.start(location, load);
  }

  /**
   * Reads the database now. Calls made during a refresh share the next one, since the running one may miss their
   * change.
   */
  refresh(location: string, introspect: Introspect): Promise<Refreshed> {
    const running = this.#refreshes.get(location);
    if (running) {
      const afterwards = async (): Promise<Refreshed> => {
        await running.catch(() => {});
        this.#nextRefreshes.abandon(location);
        return this.refresh(location, introspect);
      };
      return this.#nextRefreshes.get(location) ?? this.#nextRefreshes.start(location, afterwards);
    }
    this.#process.markStale(location);
    const refresh = this.#refreshes.start(location, () =>
      this.#read(location, (reading) => this.#refresh(reading, introspect)),
    );
    this.#loads.start(location, async () => (await refresh).snapshot).catch(() => {});
    return refresh;
  }

  /** Returns the shared object for this snapshot's fingerprint, without caching it under any location. */
  intern(snapshot: SchemaSnapshot): SchemaSnapshot {
    return this.#pool.intern(snapshot);
  }

  async snapshotOf(fingerprint: string): Promise<SchemaSnapshot | undefined> {
    const snapshot = this.#pool.get(fingerprint) ?? (await detached(() => this.#shared?.snapshot(fingerprint)));
    return snapshot && this.intern(snapshot);
  }

  /** What is cached for each location, in their order: in the store, or failing that in this process. */
  async entries(locations: readonly string[]): Promise<(CacheEntry | undefined)[]> {
    const stored = await this.#shared?.entries(locations);
    return locations.map((location, index) => {
      const held = this.#process.get(location);
      const entry = stored?.[index] ?? (held && { fingerprint: held.snapshot.fingerprint, storedAt: held.storedAt });
      return entry && { fingerprint: entry.fingerprint, storedAt: new Date(entry.storedAt) };
    });
  }

  /**
   * Invalidates one location or all. It takes effect in this process at once, and never rejects: an unreachable store
   * is told later.
   */
  async invalidate(location?: string): Promise<void> {
    this.#apply({ location });
    await detached(() => this.#shared?.invalidate(location));
  }

  /** Frees what this process holds for a location. */
  forget(location: string): void {
    this.#apply({ location });
  }

  stats(): CacheStats {
    const pendingInvalidations = this.#shared?.pendingInvalidations ?? 0;
    return { ...this.#counts, locations: this.#process.size, pendingInvalidations };
  }

  /** Call it before closing the Redis link, which it leaves open. */
  async close(): Promise<void> {
    this.#apply({});
    await this.#shared?.close();
  }

  readonly #apply = (change: Change): void => {
    this.#process.apply(change);
    this.#loads.abandon(change.location);
  };

  // Subscribe before reading, or a change made just after the read would be missed.
  async #read<T>(location: string, fn: (reading: Reading) => Promise<T>): Promise<T> {
    if (this.#shared) await this.#shared.listen(this.#apply);
    return this.#process.read(location, fn);
  }

  async #load(reading: Reading, introspect: Introspect): Promise<SchemaSnapshot> {
    const deadline = Date.now() + LEASE_WAIT_MS;
    for (let pause = 10; ; pause = Math.min(pause * 2, LONGEST_POLL_MS)) {
      const stored = await this.#fromStore(reading);
      if (stored) return stored;
      const lease = await this.#shared?.lease(reading.location, Date.now() > deadline);
      if (lease !== 'busy') return this.#loadWith(lease, reading, introspect);
      await sleep(pause);
    }
  }

  async #loadWith(lease: Lease | undefined, reading: Reading, introspect: Introspect): Promise<SchemaSnapshot> {
    try {
      // The lease's last holder may have finished since the store was read.
      const stored = lease && (await this.#fromStore(reading));
      if (stored) return stored;
      this.#counts.misses++;
      const snapshot = await this.#introspect(introspect);
      await this.#publish(lease, reading, snapshot);
      return snapshot;
    } finally {
      await lease?.release();
    }
  }

  async #refresh(reading: Reading, introspect: Introspect): Promise<Refreshed> {
    const { location } = reading;
    const held = this.#process.get(location)?.snapshot.fingerprint;
    const [taken, stored] = await Promise.all([this.#shared?.lease(location, true), this.#shared?.entries([location])]);
    const lease = taken === 'busy' ? undefined : taken;
    try {
      const snapshot = await this.#introspect(introspect);
      const { fingerprint } = snapshot;
      const known = [held, stored?.[0]?.fingerprint].filter((each) => each !== undefined);
      const previous = known.find((each) => each !== fingerprint) ?? known[0];
      const changed = previous !== fingerprint;
      if (reading.isCurrent(snapshot)) this.#process.apply({ location, fingerprint });
      const published = await this.#publish(lease, reading, snapshot);
      // The store is unreachable and still has the old entry, so queue that entry's removal.
      if (!published && changed) await this.#shared?.invalidate(location);
      return { snapshot, changed, previous };
    } finally {
      await lease?.release();
    }
  }

  async #fromStore(reading: Reading): Promise<SchemaSnapshot | undefined> {
    const [entry] = (await this.#shared?.entries([reading.location])) ?? [];
    const snapshot = entry && (await this.snapshotOf(entry.fingerprint));
    if (!snapshot) return undefined;
    this.#counts.storeHits++;
    this.#process.keep(reading, snapshot, entry.storedAt);
    return snapshot;
  }

  async #introspect(introspect: Introspect): Promise<SchemaSnapshot> {
    this.#counts.introspections++;
    return this.intern(await introspect());
  }

  /** Returns true if the store now has this snapshot, or knows of a newer change. */
  async #publish(lease: Lease | undefined, reading: Reading, snapshot: SchemaSnapshot): Promise<boolean> {
    if (!reading.isCurrent(snapshot)) return false;
    const storedAt = Date.now();
    const outcome = await lease?.write(snapshot, storedAt);
    // A look-up that began during the write may have been given the old entry.
    this.#process.markStale(reading.location, snapshot.fingerprint);
    if (outcome !== 'refused') this.#process.keep(reading, snapshot, storedAt);
    return outcome !== undefined;
  }
}
