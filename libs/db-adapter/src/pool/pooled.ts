import type { Connection } from '../base/adapter';
import type { Destination } from '../base/destination';

export type Purpose = 'statement' | 'transaction' | 'manual transaction' | 'stream' | 'session';

/** How long a stream or a manual transaction may sit idle before the callers that wait for it get an error. */
export const STALL_MS = 500;

/** How long to wait for work that may never end, unless `acquireTimeout` is shorter. */
export const LONGEST_WAIT_MS = 10_000;

/** Connections that are interchangeable: same database, same login. */
export class Pool {
  /** The most recently used is last. */
  readonly idle: PooledConnection[] = [];
  open = 0;
  opening = 0;

  constructor(readonly key: string) {}
}

/** A connection, and what the budget knows about it. */
export class PooledConnection {
  purpose: Purpose = 'statement';
  /** When it was last borrowed or given back. */
  since = Date.now();
  /** When its last statement finished; `Infinity` while one runs. */
  quietSince = Infinity;
  /** A statement is running. */
  busy = false;
  /** It has been idle, so the server may have dropped it unnoticed. */
  reused = false;
  /** The budget has closed it, possibly while it was borrowed. */
  discarded = false;
  /** How many times in a row it was handed to one tenant ahead of others. */
  streak = 0;
  /** Until this time, a new connection is not closed to make room for others while its tenant has work for it. */
  protectedUntil = 0;
  /** The server's `schemaVersion` when its prepared statements were last cleared. */
  schemaVersion = 0;

  constructor(
    readonly connection: Connection,
    readonly pool: Pool,
    public route: Destination,
  ) {}

  /** Only a database's last connection is protected: closing any other does not force a new login. */
  isProtected(now: number): boolean {
    return now < this.protectedUntil && this.purpose === 'statement' && this.pool.open === 1;
  }

  get isUsable(): boolean {
    return !this.connection.lost && !this.connection.isOrphaned?.();
  }

  get isStalled(): boolean {
    const ownerDriven = this.purpose === 'stream' || this.purpose === 'manual transaction';
    return ownerDriven && Date.now() - this.quietSince >= STALL_MS;
  }
}
