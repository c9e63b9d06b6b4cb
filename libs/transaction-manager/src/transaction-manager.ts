import { AsyncResource } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Batch,
  type Cursor,
  QueryWatch,
  type Reply,
  type Route,
  sameRoute,
  type Server,
  type Statement,
  type StatementTrace,
} from '@tenon/db-adapter';
import { checkLimit, invalidQuery, kindOf, LIMITS, warn } from '@tenon/errors';
import { Slot } from '@tenon/scope';
import type { Caller } from './caller';
import type { Driver, Frame } from './frame';
import type { FrameObserver, ObserveFrame } from './frame-observer';
import { type OpenTransaction, SavepointFrame, SessionFrame, TransactionFrame } from './frames';
import { ImplicitFrame } from './implicit-frame';
import { pooledCursor, readBatches } from './read-batches';
import {
  cannotChangeMode,
  isWorthRetrying,
  noSecondWriter,
  noSpareConnection,
  transactionClosed,
} from './transaction-errors';
import { type Plan, readTransactionOptions, type TransactionOptions } from './transaction-options';

const PLAIN: Plan = { independent: false, retries: 0 };

/** Sends each statement to the transaction that its caller is in, or else to the pool. */
export class TransactionManager {
  /** Set by the models. */
  observe: ObserveFrame | undefined = undefined;
  readonly #slot = new Slot<Frame>();
  readonly #open = new Set<Frame>();

  /** The frame that a call on `route` belongs to. It may have ended, and will then refuse the call. */
  frameFor(route: Route): Frame | undefined {
    let frame = this.#slot.get();
    while (frame && (!sameRoute(frame.caller.route, route) || (frame.driver === 'implicit' && frame.state !== 'open')))
      frame = frame.outer;
    return frame;
  }

  /** As `frameFor`, but gives the savepoint that a `begin()` has opened in that frame, if one is open. */
  innermostFrameFor(route: Route): Frame | undefined {
    return innermostHandle(this.frameFor(route));
  }

  transactionFor(route: Route): TransactionFrame | undefined {
    return this.frameFor(route)?.transaction as TransactionFrame | undefined;
  }

  /**
   * @param last True if nothing that could fail follows. An implicit transaction that has not begun is then skipped.
   */
  run(caller: Caller, given: Statement, last = false): Promise<Reply> {
    const { route } = caller;
    const frame = this.#frameToRunIn(caller, given, last);
    // A save that needs no frame of its own runs in the enclosing frame, and must not commit that one.
    const statement =
      given.endsTransaction && frame && frame !== this.frameFor(route) ? { ...given, endsTransaction: false } : given;
    const trace = route.server.events.tracer?.statement(route, statement, frame?.transaction);
    if (!route.server.events.watchesQueries) {
      const sending = this.#send(caller, frame, statement, trace);
      return trace ? traced(sending, trace) : sending;
    }
    const watched = (): Promise<Reply> =>
      new QueryWatch(route.server.events, statement, route.tenant, trace).around((watch) =>
        this.#send(caller, frame, statement, watch),
      );
    // The transaction's event goes before its first statement's.
    return frame ? frame.holdFor(frame.begun ? watched() : frame.begin().then(watched)) : watched();
  }

  stream(caller: Caller, statement: Statement): AsyncGenerator<Batch, void> {
    const { route } = caller;
    const frame = this.#frameToRunIn(caller, statement, false);
    const { events } = route.server;
    const trace = events.tracer?.statement(route, statement, frame?.transaction);
    const watch = events.watchesQueries || trace ? new QueryWatch(events, statement, route.tenant, trace) : undefined;
    const open = (sent: Statement): Promise<Cursor> => {
      if (frame) return frame.cursor(sent, watch);
      const on = (server: Server): Promise<Cursor> => pooledCursor(server, route, sent, watch);
      return replicasFor(caller, sent)?.read(route, on) ?? on(route.server);
    };
    return readBatches(statement, open, watch);
  }

  /** Makes the current transaction's commit wait for a call that has begun, and has yet to send its statements. */
  holdFor<T>(route: Route, call: Promise<T>): Promise<T> {
    return innermostHandle(this.frameFor(route))?.holdFor(call) ?? call;
  }

  async transaction<T>(caller: Caller, fn: (frame: Frame) => T | Promise<T>, options?: TransactionOptions): Promise<T> {
    const plan = readTransactionOptions(options);
    let observer: FrameObserver | undefined;
    const observed = (frame: Frame): T | Promise<T> => {
      observer = frame.observer = this.observe?.(frame, observer);
      return observer ? observer.run(() => fn(frame)) : fn(frame);
    };
    for (let tries = 0; ; tries++) {
      const frame = this.#create(caller, 'function', plan);
      try {
        return await this.#runInFrame(frame, observed);
      } catch (error) {
        if (tries >= plan.retries || frame.transaction !== frame || !isWorthRetrying(error)) throw error;
        await sleep(Math.random() * 10 * 2 ** Math.min(tries, 6));
      }
    }
  }

  /** Runs `fn` atomically, in a transaction or savepoint that begins only with the first statement that needs it. */
  async atomically<T>(caller: Caller, fn: (frame: Frame) => Promise<T>): Promise<T> {
    return this.#runInFrame(this.#create(caller, 'implicit', PLAIN), fn);
  }

  /** Runs all that `fn` does on one connection. With `discard`, that connection is closed afterwards. */
  async onOneConnection<T>(caller: Caller, fn: () => Promise<T>, discard = false): Promise<T> {
    if (this.frameFor(caller.route)) return fn();
    this.#checkSpareConnection(caller.route);
    const frame = new SessionFrame(caller, undefined, this.#slot.get(), 'function');
    frame.discard = discard;
    return this.#runInFrame(frame, fn);
  }

  async begin(caller: Caller, options?: TransactionOptions): Promise<Frame> {
    const plan = readTransactionOptions(options);
    if (plan.retries > 0) throw invalidQuery('begin() has no function to run again. For retry, use transaction().');
    const frame = this.#create(caller, 'handle', plan);
    this.#open.add(frame);
    try {
      await frame.begin();
      frame.observer = this.observe?.(frame, undefined);
      return frame;
    } catch (error) {
      await this.rollback(frame);
      throw error;
    }
  }

  async commit(frame: Frame): Promise<void> {
    try {
      if (frame instanceof TransactionFrame && frame.beforeCommit.length > 0) await this.#checkBeforeCommit(frame);
      await frame.commit();
    } finally {
      if (frame.ended) this.#open.delete(frame);
    }
    for (const callback of frame.onCommit.splice(0)) await runAfterCommit(callback);
  }

  async rollback(frame: Frame): Promise<void> {
    await frame.rollback();
    this.#open.delete(frame);
  }

  /** Makes the calls in `fn` join `frame`, or the savepoint of it that they are already in. */
  join<T>(frame: Frame, fn: () => T): T {
    let inner = this.frameFor(frame.caller.route);
    while (inner && inner !== frame) inner = inner.parent;
    return inner ? fn() : this.#slot.run(frame, fn);
  }

  /** Runs `fn` as if no transaction were open. */
  outside<T>(fn: () => T): T {
    return this.#slot.get() === undefined ? fn() : this.#slot.run(undefined, fn);
  }

  /** Outside a transaction there is nothing to wait for, and `callback` runs at once. */
  afterCommit(route: Route, callback: () => unknown): void {
    if (typeof callback !== 'function') throw invalidQuery(`afterCommit takes a function, not ${kindOf(callback)}.`);
    const frame = innermostHandle(this.frameFor(route));
    const transaction = frame?.transaction;
    if (!transaction) return void runAfterCommit(callback);
    if (frame.ended) throw transactionClosed();
    frame.onCommit.push(AsyncResource.bind(() => this.#slot.run(transaction.outer, callback)));
  }

  /** Runs `check` in the current transaction just before its COMMIT. If it throws, the transaction is rolled back. */
  beforeCommit(route: Route, check: () => Promise<void>): void {
    const transaction = this.transactionFor(route);
    if (transaction?.state !== 'open') throw transactionClosed();
    transaction.beforeCommit.push(check);
  }

  /** `undo` runs if the work done so far is rolled back. */
  afterRollback(route: Route, undo: () => void): void {
    const frame = innermostHandle(this.frameFor(route));
    if (frame?.transaction) frame.onRollback.push(undo);
  }

  list(): OpenTransaction[] {
    return [...this.#open].flatMap((frame) =>
      frame instanceof TransactionFrame && frame.begun && !frame.ended ? frame.summary : [],
    );
  }

  /** Rolls back every transaction that is open. One whose COMMIT is on its way is left to finish. */
  async rollBackAll(): Promise<void> {
    const open = [...this.#open].filter((frame) => frame.state === 'open' && !frame.parent);
    await Promise.all(open.map((frame) => this.rollback(frame)));
  }

  async #runInFrame<T>(frame: Frame, fn: (frame: Frame) => T | Promise<T>): Promise<T> {
    this.#open.add(frame);
    try {
      if (frame.driver !== 'implicit') await frame.begin();
      const result = await this.#slot.run(frame, () => fn(frame));
      await this.commit(frame);
      return result;
    } catch (error) {
      await this.rollback(frame);
      throw error;
    }
  }

  async #checkBeforeCommit(frame: TransactionFrame): Promise<void> {
    // The commit is about to be refused, and the checks must be kept for the next attempt.
    if (frame.state !== 'open' || frame.child?.driver === 'handle') return;
    try {
      while (frame.beforeCommit.length > 0) await this.#slot.run(frame, frame.beforeCommit.shift()!);
    } catch (error) {
      await frame.rollback();
      throw error;
    }
  }

  #create(caller: Caller, driver: Driver, plan: Plan): Frame {
    const { route } = caller;
    const outer = this.#slot.get();
    const current = this.frameFor(route);
    const around = current?.transaction as TransactionFrame | undefined;
    caller.wrote ||= !plan.readOnly;
    if (current && !(plan.independent && around)) {
      // A second begin() waits for the first to end, and everything else goes inside it.
      const parent = driver === 'handle' ? current : innermostHandle(current);
      if (!parent.transaction) return new TransactionFrame(caller, parent, outer, driver, plan);
      const { isolation, readOnly } = (parent.transaction as TransactionFrame).mode;
      if ((plan.isolation && plan.isolation !== isolation) || (plan.readOnly && !readOnly)) throw cannotChangeMode();
      return new SavepointFrame(caller, parent, outer, driver);
    }
    const blocked = around && !around.ended && !around.mode.readOnly && !plan.readOnly;
    if (blocked && !route.server.dialect.capabilities.concurrentWriters) throw noSecondWriter();
    this.#checkSpareConnection(route);
    return new (driver === 'implicit' ? ImplicitFrame : TransactionFrame)(caller, undefined, outer, driver, plan);
  }

  #frameToRunIn(caller: Caller, { sql, params, writes, raw }: Statement, last: boolean): Frame | undefined {
    const { route } = caller;
    checkLimit("The statement's length", sql.length, LIMITS.statementLength, 'Split it, and bind long values.');
    checkLimit(
      'The number of parameters',
      params.length,
      route.server.dialect.capabilities.maxParameters,
      'Send fewer at a time.',
    );
    if (writes) caller.wrote = true;
    let frame = this.frameFor(route);
    if (last && frame?.driver === 'implicit' && !frame.begun) frame = frame.parent;
    if (!frame) this.#checkSpareConnection(route);
    const transaction = writes ? (frame?.transaction as TransactionFrame | undefined) : undefined;
    // A model's SELECT counts as a write when it locks, but only a raw one can change rows.
    if (transaction && (raw || !sql.startsWith('SELECT'))) transaction.changedRows = true;
    return innermostHandle(frame);
  }

  #send(caller: Caller, frame: Frame | undefined, statement: Statement, watch?: StatementTrace): Promise<Reply> {
    if (frame) return frame.run(statement, watch);
    return (replicasFor(caller, statement) ?? caller.route.server).run(caller.route, statement, watch);
  }

  /** Fails at once if the enclosing transactions hold every connection, since waiting for one would deadlock. */
  #checkSpareConnection({ server }: Route): void {
    let held = 0;
    for (let frame = this.#slot.get(); frame; frame = frame.outer) {
      if (frame.holdsConnection && frame.caller.route.server === server) held++;
    }
    if (held > 0 && held >= server.budget.usage.max) throw noSpareConnection(held);
  }
}

/** The catalog is read from the primary, since what is read there goes into caches. */
function replicasFor({ route, wrote }: Caller, { source, primary }: Statement): Server['replicas'] {
  return wrote || primary || source !== undefined ? undefined : route.server.replicas;
}

function traced(sending: Promise<Reply>, trace: StatementTrace): Promise<Reply> {
  return sending.then(
    (reply) => {
      trace.finish(reply.rows.length || reply.affectedRows);
      return reply;
    },
    (error: unknown) => {
      trace.fail(error);
      throw error;
    },
  );
}

/** After `begin()` inside a transaction, the code that follows is inside that savepoint, as it would be in SQL. */
function innermostHandle<F extends Frame | undefined>(frame: F): F | Frame {
  return frame?.child?.driver === 'handle' ? innermostHandle(frame.child) : frame;
}

/** The commit has happened, so a callback's failure must not look like the transaction's. */
async function runAfterCommit(callback: () => unknown): Promise<void> {
  try {
    await callback();
  } catch (error) {
    warn('An afterCommit callback failed', error);
  }
}
