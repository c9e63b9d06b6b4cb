import { detached } from '@tenon/scope';
import type { Connection } from '../base/adapter';
import { BoundedCache } from '../base/bounded-cache';
import { aborted } from '../base/cancellation';
import type { Settings } from '../base/options';
import { closed, onlyConnectionHeld, poolTimeout, queueFull } from './pool-errors';
import { LONGEST_WAIT_MS, Pool, PooledConnection, STALL_MS } from './pooled';
import { WaitQueue } from './wait-queue';
import { type AcquireRequest, Waiter } from './waiter';

export interface Connector {
  /** What messages call the server. */
  readonly label: string;
  open(request: AcquireRequest): Promise<Connection>;
  close(pooled: PooledConnection): Promise<void>;
}

type Limits = Pick<Settings, 'maxConnections' | 'acquireTimeout' | 'maxWaiting' | 'idleTimeout' | 'persistent'>;

/** After a borrow this short, a tenant may skip the queue, up to this many times in a row. That saves reconnects. */
const [SHORT_BORROW_MS, LONGEST_STREAK] = [5, 16];

/**
 * A new connection is protected for a multiple of the time that it took to open, so that reconnecting never becomes
 * most of the work. While protected, it lingers after each borrow, in case its tenant sends another statement.
 */
const [PROTECTION_FACTOR, LONGEST_PROTECTION_MS, LINGER_MS] = [6, 2000, 2];

/** For this long after a database could not be opened, its callers do not queue for another try. */
const FAILURE_MEMORY_MS = 1000;
const MOST_FAILURES = 1000;

/** One server's connections, under a hard cap that counts those still opening or closing. */
export class ConnectionBudget {
  #size = 0;
  #closing: Promise<void> | undefined;
  #onEmpty: (() => void) | undefined;
  #sweeper: NodeJS.Timeout | undefined;
  readonly #pools = new Map<string, Pool>();
  /** The longest idle is first. */
  readonly #idle = new Set<PooledConnection>();
  readonly #borrowed = new Set<PooledConnection>();
  /** Released connections that are held briefly for their tenant's next statement, by pool. They count as borrowed. */
  readonly #lingering = new Map<string, { pooled: PooledConnection; timer: NodeJS.Timeout }>();
  readonly #queue = new WaitQueue();
  readonly #failures = new BoundedCache<string, { error: unknown; writes: boolean; until: number }>(MOST_FAILURES);

  constructor(
    private readonly connector: Connector,
    private readonly limits: Limits,
  ) {}

  get usage(): { max: number; open: number; inUse: number; waiting: number } {
    return { max: this.limits.maxConnections, open: this.#size, inUse: this.#borrowed.size, waiting: this.#queue.size };
  }

  /** Gives a promise only when no idle connection fits. */
  acquire(request: AcquireRequest): PooledConnection | Promise<PooledConnection> {
    if (this.#closing) throw closed();
    if (request.signal?.aborted) throw aborted(request.signal);
    const kept = this.#lingering.size > 0 ? this.#stopLingering(request.route.pool) : undefined;
    if (kept?.isUsable) return this.#lend(kept, request);
    if (kept) this.release(kept, false);
    const idle = this.#queue.size === 0 ? this.#takeIdle(request) : undefined;
    return idle ?? this.#wait(request);
  }

  release(pooled: PooledConnection, reusable: boolean): void {
    if (!this.#borrowed.delete(pooled)) return;
    if (!reusable || pooled.connection.lost || this.#closing) return void this.#discard(pooled);
    const now = Date.now();
    const wasShort = now - pooled.since <= SHORT_BORROW_MS;
    pooled.since = now;
    pooled.reused = true;
    const isProtected = pooled.isProtected(now) && pooled.streak < LONGEST_STREAK;
    if (isProtected && this.#queue.size > 0 && this.#linger(pooled)) return;
    pooled.pool.idle.push(pooled);
    this.#idle.add(pooled);
    if (this.#queue.size > 0) {
      const own =
        isProtected || (wasShort && pooled.streak < LONGEST_STREAK)
          ? this.#queue.firstOf(pooled.route.tenant)
          : undefined;
      const skipsQueue =
        own?.route.pool === pooled.pool.key && this.#queue.next(this.#borrowed)!.route.pool !== pooled.pool.key;
      pooled.streak = skipsQueue ? pooled.streak + 1 : 0;
      if (skipsQueue) this.#serve(own);
      this.#serveWaiters();
    }
    if (this.#sweeper === undefined && !this.limits.persistent) this.#sweepLater();
  }

  /** Closes the idle connections of one pool, as before its database is dropped. */
  async drain(key: string): Promise<void> {
    this.#failures.delete(key);
    this.#releaseLingering(key);
    await Promise.all(
      [...(this.#pools.get(key)?.idle ?? [])].map((pooled) => this.#discard(this.#removeFromIdle(pooled))),
    );
  }

  /** Gives running statements a while to finish, then cuts them off. */
  close(): Promise<void> {
    return (this.#closing ??= new Promise<void>((resolve) => {
      clearTimeout(this.#sweeper);
      for (const waiter of this.#queue.all()) this.#rejectWaiter(waiter, closed());
      if (this.#size === 0) return resolve();
      const closeBorrowed = (shouldClose: (pooled: PooledConnection) => boolean): void => {
        for (const pooled of this.#borrowed) if (shouldClose(pooled)) this.release(pooled, false);
      };
      const grace = setTimeout(() => closeBorrowed(() => true), Math.min(this.limits.acquireTimeout, LONGEST_WAIT_MS));
      this.#onEmpty = () => {
        clearTimeout(grace);
        resolve();
      };
      for (const pooled of this.#idle) void this.#discard(this.#removeFromIdle(pooled));
      closeBorrowed(({ purpose }) => purpose === 'stream');
    }));
  }

  /** Holds a released connection briefly for its tenant, if it would otherwise be closed to make room for another. */
  #linger(pooled: PooledConnection): boolean {
    const { key } = pooled.pool;
    const isWanted =
      this.#queue.firstOf(pooled.route.tenant) !== undefined || this.#queue.next(this.#borrowed)!.route.pool === key;
    if (isWanted || this.#lingering.has(key)) return false;
    pooled.streak++;
    this.#borrowed.add(pooled);
    this.#lingering.set(key, {
      pooled,
      timer: detached(() => setTimeout(() => this.#releaseLingering(key), LINGER_MS)),
    });
    return true;
  }

  #stopLingering(key: string): PooledConnection | undefined {
    const { pooled, timer } = this.#lingering.get(key) ?? {};
    clearTimeout(timer);
    this.#lingering.delete(key);
    return pooled;
  }

  #releaseLingering(key: string): void {
    const pooled = this.#stopLingering(key);
    if (!pooled) return;
    pooled.protectedUntil = 0;
    this.release(pooled, true);
  }

  #takeIdle(request: AcquireRequest): PooledConnection | undefined {
    const idle = this.#pools.get(request.route.pool)?.idle;
    for (let pooled = idle?.pop(); pooled; pooled = idle!.pop()) {
      this.#idle.delete(pooled);
      if (pooled.isUsable) return this.#lend(pooled, request);
      void this.#discard(pooled);
    }
    return undefined;
  }

  #lend(pooled: PooledConnection, { route, purpose }: AcquireRequest): PooledConnection {
    pooled.route = route;
    pooled.purpose = purpose;
    pooled.since = Date.now();
    pooled.quietSince = Infinity;
    this.#borrowed.add(pooled);
    return pooled;
  }

  #wait(request: AcquireRequest): Promise<PooledConnection> {
    const { acquireTimeout, maxConnections, maxWaiting } = this.limits;
    const { label } = this.connector;
    this.#refuseIfDown(request);
    const waiter: Waiter = new Waiter(request, (reason) => this.#rejectWaiter(waiter, reason));
    waiter.giveUpAfter(acquireTimeout, () => poolTimeout(label, acquireTimeout, [...this.#borrowed], maxConnections));
    if (maxConnections === 1) {
      waiter.giveUpAfter(STALL_MS + 10, () => {
        const [holder] = this.#borrowed;
        return holder?.isStalled ? onlyConnectionHeld(label, holder) : undefined;
      });
    }
    this.#queue.add(waiter);
    this.#serveWaiters();
    if (this.#queue.size > maxWaiting) this.#rejectWaiter(this.#queue.surplus(waiter), queueFull(label, maxWaiting));
    return waiter.outcome;
  }

  #refuseIfDown({ route, writes }: AcquireRequest): void {
    const failure = this.#failures.get(route.pool);
    if (!failure || failure.until <= Date.now() || this.#pools.has(route.pool)) return;
    const mustQueue = this.#size >= this.limits.maxConnections && this.#idle.size === 0;
    // A write may create the file that a read did not find.
    if (mustQueue && (failure.writes || !writes)) throw failure.error;
  }

  #rejectWaiter(waiter: Waiter, error: unknown): void {
    this.#queue.remove(waiter);
    waiter.reject(error);
  }

  #serveWaiters(): void {
    while (this.#queue.size > 0 && (this.#idle.size > 0 || this.#size < this.limits.maxConnections)) {
      // A database is tried with one connection first, so one that is down can tie up no more than that.
      const waiter = this.#queue.next(this.#borrowed, ({ route }) => {
        const pool = this.#pools.get(route.pool);
        return pool === undefined || pool.open > 0 || pool.opening === 0;
      });
      if (!waiter) return;
      this.#serve(waiter);
    }
  }

  #serve(waiter: Waiter): void {
    const idle = this.#takeIdle(waiter);
    const isFull = !idle && this.#size >= this.limits.maxConnections;
    const [longestIdle] = isFull ? this.#idle : [];
    if (isFull && !longestIdle) return;
    this.#queue.remove(waiter, true);
    waiter.stopTimers();
    if (idle) waiter.resolve(idle);
    else void detached(() => this.#open(waiter, longestIdle && this.#removeFromIdle(longestIdle)));
  }

  async #open(waiter: Waiter, replaced: PooledConnection | undefined): Promise<void> {
    const key = waiter.route.pool;
    const pool = this.#pools.get(key) ?? new Pool(key);
    this.#pools.set(key, pool);
    pool.opening++;
    const startedAt = Date.now();
    if (replaced) await this.#end(replaced);
    else this.#size++;
    try {
      const pooled = this.#lend(new PooledConnection(await this.connector.open(waiter), pool, waiter.route), waiter);
      pooled.protectedUntil =
        pooled.since + Math.min(PROTECTION_FACTOR * (pooled.since - startedAt), LONGEST_PROTECTION_MS);
      pool.opening--;
      pool.open++;
      this.#failures.delete(key);
      if (this.#closing) waiter.reject(closed());
      if (!waiter.resolve(pooled)) this.release(pooled, true);
      this.#serveWaiters();
    } catch (error) {
      pool.opening--;
      waiter.reject(error);
      const wouldFailToo = ({ route, writes }: Waiter): boolean => route.pool === key && (waiter.writes || !writes);
      if (pool.open === 0) {
        for (const other of this.#queue.all().filter(wouldFailToo)) this.#rejectWaiter(other, error);
        this.#failures.set(key, { error, writes: waiter.writes, until: Date.now() + FAILURE_MEMORY_MS });
      }
      this.#forgetIfUnused(pool);
      this.#freeSlot();
    }
  }

  #removeFromIdle(pooled: PooledConnection): PooledConnection {
    this.#idle.delete(pooled);
    pooled.pool.idle.splice(pooled.pool.idle.indexOf(pooled), 1);
    return pooled;
  }

  #end(pooled: PooledConnection): Promise<void> {
    pooled.discarded = true;
    pooled.pool.open--;
    this.#forgetIfUnused(pooled.pool);
    return this.connector.close(pooled);
  }

  async #discard(pooled: PooledConnection): Promise<void> {
    await this.#end(pooled);
    this.#freeSlot();
  }

  #freeSlot(): void {
    if (--this.#size === 0) this.#onEmpty?.();
    this.#serveWaiters();
  }

  #forgetIfUnused(pool: Pool): void {
    if (pool.open + pool.opening === 0) this.#pools.delete(pool.key);
  }

  #sweepLater(): void {
    const { idleTimeout } = this.limits;
    const [oldest] = this.#idle;
    const sweep = (): void => {
      for (const pooled of this.#idle)
        if (Date.now() - pooled.since >= idleTimeout) void this.#discard(this.#removeFromIdle(pooled));
      this.#sweepLater();
    };
    this.#sweeper = oldest && detached(() => setTimeout(sweep, oldest.since + idleTimeout - Date.now()).unref());
  }
}
