import {
  type Cursor,
  type Lease,
  LONGEST_WAIT_MS,
  type Purpose,
  type Reply,
  STALL_MS,
  type Statement,
  type StatementTrace,
  Mutex,
} from '@tenon/db-adapter';
import { checkLimit, LIMITS, type TenonError, warn } from '@tenon/errors';
import type { Caller } from './caller';
import type { FrameObserver } from './frame-observer';
import {
  checkEffects,
  childStillOpen,
  transactionAborted,
  transactionClosed,
  waitedForTurn,
} from './transaction-errors';

/** What ends a frame: a function returning, the owner of a `begin()` handle, or the ORM, which begins it lazily. */
export type Driver = 'function' | 'handle' | 'implicit';

/**
 * Work that has one connection to itself: a session, a transaction or a savepoint. Its statements and its child frames
 * run one at a time, so no statement lands in a savepoint that it does not belong to.
 */
export abstract class Frame {
  state: 'open' | 'ending' | 'committed' | 'rolledBack' = 'open';
  /** The child frame that is using the connection now. */
  child: Frame | undefined;
  readonly depth: number;
  readonly onCommit: (() => unknown)[] = [];
  readonly onRollback: (() => void)[] = [];
  observer: FrameObserver | undefined;
  protected lease: Lease | undefined;
  /** Why the server takes no more statements in this frame. */
  protected failure: TenonError | undefined;
  /** True if COMMIT was sent together with its last statement. */
  protected concluded = false;
  #opening: Promise<void> | undefined;
  #working: Promise<unknown> | undefined;
  readonly #turns = new Mutex();
  readonly #cursors = new Set<Cursor>();
  /** The implicit frames of saves running in this frame. One that needs no savepoint never becomes `child`. */
  #implicitChildren: Set<Frame> | undefined;
  #calls: Set<Promise<unknown>> | undefined;

  /** @param outer The frame that was current when this one was created. It may be another tenant's. */
  constructor(
    readonly caller: Caller,
    readonly parent: Frame | undefined,
    readonly outer: Frame | undefined,
    readonly driver: Driver,
  ) {
    this.depth = (parent?.depth ?? 0) + 1;
    checkLimit(
      'The depth of nested transactions',
      this.depth,
      LIMITS.nesting,
      'Look for a function that calls itself.',
    );
    if (parent?.transaction && driver === 'implicit') (parent.#implicitChildren ??= new Set()).add(this);
  }

  /** The real transaction that it is, or is a savepoint of. */
  abstract get transaction(): Frame | undefined;
  protected abstract get purpose(): Purpose;
  protected abstract sendBegin(lease: Lease, waitedMs: number): Promise<void>;
  protected abstract sendCommit(lease: Lease): Promise<void>;
  protected abstract sendRollback(lease: Lease): Promise<void>;

  get begun(): boolean {
    return this.#opening !== undefined;
  }

  get ended(): boolean {
    return this.state === 'committed' || this.state === 'rolledBack' || this.parent?.ended === true;
  }

  get holdsConnection(): boolean {
    return this.lease !== undefined && !this.parent && !this.ended;
  }

  /** Whether it is `other`, a savepoint of it, or was opened by code that runs in it. */
  isWithin(other: Frame): boolean {
    return this === other || this.parent === other || ((this.outer ?? this.parent)?.isWithin(other) ?? false);
  }

  begin(): Promise<void> {
    return (this.#opening ??= this.#open());
  }

  run(statement: Statement, watch?: StatementTrace): Promise<Reply> {
    return this.#inTurn(statement, (lease) => {
      watch?.markSent();
      return this.send(lease, statement);
    });
  }

  async cursor(statement: Statement, watch?: StatementTrace): Promise<Cursor> {
    const cursor = await this.#inTurn(statement, (lease) => {
      watch?.markSent();
      return lease.cursor(statement);
    });
    this.#cursors.add(cursor);
    return {
      read: (count) => this.#inTurn(statement, () => cursor.read(count)),
      close: async () => {
        if (this.state === 'open' && !this.failure) await this.#inTurn({}, () => cursor.close());
        if (!this.failure) this.#cursors.delete(cursor);
      },
    };
  }

  holdFor<T>(call: Promise<T>): Promise<T> {
    const calls = (this.#calls ??= new Set()).add(call);
    return call.finally(() => calls.delete(call));
  }

  /** Statements and children that were started before it finish first. If it fails, the frame is rolled back. */
  async commit(): Promise<void> {
    if (this.#calls?.size) await Promise.allSettled(this.#calls);
    if (this.state !== 'open' || this.ended) throw transactionClosed();
    if (this.child?.driver === 'handle') throw childStillOpen();
    this.state = 'ending';
    try {
      if (this.#opening) {
        await this.#opening;
        await this.#takeTurn();
        this.#checkUsable();
        for (const cursor of this.#cursors) await cursor.close();
        await (this.#working = this.sendCommit(this.lease!));
      }
    } catch (error) {
      await this.rollback();
      throw error;
    }
    this.state = 'committed';
    if (this.parent?.transaction) {
      for (const callback of this.onCommit.splice(0)) this.parent.onCommit.push(callback);
      for (const undo of this.onRollback.splice(0)) this.parent.onRollback.push(undo);
    }
    this.observer?.committed();
    this.#leave();
  }

  /** Never rejects: a connection that cannot be rolled back is closed, which comes to the same. */
  async rollback(): Promise<void> {
    if (this.state === 'committed') return;
    // Work that was still running when the frame was rolled back may have added steps since.
    if (this.state === 'rolledBack') return this.#undo();
    const undoneByParent = this.ended;
    this.state = 'rolledBack';
    await this.child?.rollback();
    await Promise.allSettled([this.#opening, this.#working]);
    for (const cursor of this.#cursors) await cursor.close().catch(() => undefined);
    if (this.lease && !undoneByParent) {
      await (this.#working = this.sendRollback(this.lease)).catch((error: TenonError) => this.markAborted(error));
    }
    this.#undo();
    attempt(() => this.observer?.rolledBack());
    this.#leave();
  }

  protected send(lease: Lease, statement: Statement): Promise<Reply> {
    return lease.run(statement);
  }

  /** Marks the whole transaction as aborted, including its savepoints. */
  protected markAborted(error: TenonError): void {
    this.failure ??= error;
    if (this.parent?.transaction) this.parent.markAborted(error);
    else if (this.lease?.transaction !== 'none') this.lease?.discardOnRelease();
  }

  async #open(): Promise<void> {
    const { parent, caller } = this;
    const askedAt = performance.now();
    if (parent) await parent.#giveTurnTo(this);
    for (;;) {
      const lease =
        parent?.lease ??
        (await caller.route.server.lease({ route: caller.route, purpose: this.purpose, writes: true }));
      try {
        await this.sendBegin(lease, performance.now() - askedAt);
        this.lease = lease;
        return;
      } catch (error) {
        if (parent) parent.#noteFailure(error as TenonError);
        else lease.release();
        if (parent || !lease.wasStale) throw error;
      }
    }
  }

  async #giveTurnTo(child: Frame): Promise<void> {
    if (this.state !== 'open') throw transactionClosed();
    await this.begin();
    await this.#takeTurn();
    this.child = child;
    this.#checkUsable();
  }

  /** Runs the `onRollback` steps, the latest first. */
  #undo(): void {
    for (const child of [...(this.#implicitChildren ?? [])].reverse()) child.#undo();
    for (const undo of this.onRollback.splice(0).reverse()) attempt(undo);
  }

  #leave(): void {
    const { parent } = this;
    if (parent) parent.#implicitChildren?.delete(this);
    // Wake the calls that are still waiting. They will find that the frame has ended.
    this.#turns.release();
    if (!parent) return this.lease?.release();
    if (parent.child !== this) return;
    parent.child = undefined;
    parent.#turns.release();
  }

  async #inTurn<T>({ effects, signal }: Partial<Statement>, work: (lease: Lease) => Promise<T>): Promise<T> {
    if (this.state !== 'open') throw transactionClosed();
    if (effects && this.transaction) checkEffects(effects, this.caller.route.server.dialect);
    await this.begin();
    const turn = this.#takeTurn(signal);
    if (turn) await turn;
    try {
      this.#checkUsable();
      const outcome = await (this.#working = work(this.lease!).catch((error: TenonError) => {
        this.#noteFailure(error);
        throw error;
      }));
      if (this.transaction && !this.concluded && this.lease!.transaction === 'none')
        this.markAborted(transactionAborted('A statement ended it.'));
      return outcome;
    } finally {
      this.#turns.release();
    }
  }

  #takeTurn(signal?: AbortSignal): Promise<void> | undefined {
    return this.#turns.acquire(STALL_MS, this.#findStall, signal);
  }

  readonly #findStall = (): TenonError | undefined => {
    const { acquireTimeout } = this.caller.route.server.settings;
    const patience = this.child?.driver === 'handle' ? STALL_MS : Math.min(acquireTimeout, LONGEST_WAIT_MS);
    return this.child && this.lease!.quietFor >= patience ? waitedForTurn() : undefined;
  };

  #checkUsable(): void {
    if (this.ended) throw transactionClosed();
    if (this.failure) throw transactionAborted(this.failure);
  }

  #noteFailure(error: TenonError): void {
    if (!this.transaction) return;
    if (this.lease!.transaction === 'none') this.markAborted(error);
    else if (this.lease!.transaction === 'failed') this.failure ??= error;
  }
}

function attempt(undo: () => void): void {
  try {
    undo();
  } catch (error) {
    warn('A record could not be put back after a rollback', error);
  }
}
