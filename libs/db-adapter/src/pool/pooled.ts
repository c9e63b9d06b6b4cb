import type { Connection } from '../base/adapter';
import type { Destination } from '../base/destination';

export type Purpose = 'statement' | 'transaction' | 'manual transaction' | 'stream' | 'session';

/** How long a holder that only its owner can move on may stand still before those who wait for it are told. */
export const STALL_MS = 500;

/** How long to wait for work that may never end, unless `acquireTimeout` is shorter. */
export const LONGEST_WAIT_MS = 10_000;

/** The connections that can stand in for each other. */
export class Pool {
  /** The most lately used is last. */
  readonly idle: Pooled[] = [];
  open = 0;
  opening = 0;

  constructor(readonly key: string) {}
}

/** A connection, and what the budget knows about it. */
export class Pooled {
  purpose: Purpose = 'statement';
  /** When it was last borrowed or given back. */
  since = Date.now();
  /** When its borrower last finished with the wire; `Infinity` while a statement runs. */
  quietSince = Infinity;
  /** Something is on the wire. */
  busy = false;
  /** It has lain idle, so the server may have dropped it unnoticed. */
  reused = false;
  /** The budget has closed it, perhaps under its borrower. */
  discarded = false;
  /** How many times in a row it was handed to one tenant ahead of others. */
  streak = 0;
  /** Until then it is new, and is not closed to make room while its tenant has work for it. */
  earningUntil = 0;
  /** The number of schema changes that its prepared statements know of. */
  schemaVersion = 0;

  constructor(
    readonly connection: Connection,
    readonly pool: Pool,
    public route: Destination,
  ) {}

  /** A database that has other connections has no login to save by keeping this one. */
  isEarning(now: number): boolean {
    return now < this.earningUntil && this.purpose === 'statement' && this.pool.open === 1;
  }

  get isUsable(): boolean {
    return !this.connection.lost && !this.connection.isOrphaned?.();
  }

  get standsStill(): boolean {
    const ownerDriven = this.purpose === 'stream' || this.purpose === 'manual transaction';
    return ownerDriven && Date.now() - this.quietSince >= STALL_MS;
  }
}
