import type { TenonError } from '@tenon/errors';
import type { Connection, Cursor, Reply } from './adapter';
import { aborted, timedOut } from './pool/pool-errors';
import type { Pooled } from './pool/pooled';
import type { Route } from './route';
import type { Server } from './server';
import type { Cancellation, Statement } from './statement';

/** How long a server has to act on a cancel before its connection is closed instead. */
const CANCEL_GRACE_MS = 2000;
const NOBODY = { namespace: undefined, securedTenant: undefined };

/** A borrowed connection. Its borrower does one thing at a time with it, and gets only TenonErrors from it. */
export class Lease {
  readonly #route: Route;
  #reusable = true;
  #released = false;

  constructor(
    private readonly server: Server,
    private readonly pooled: Pooled,
  ) {
    this.#route = pooled.route;
  }

  get transaction(): Connection['transaction'] {
    const { connection } = this.pooled;
    return connection.lost ? 'none' : connection.transaction;
  }

  /** It lay idle and has turned out to be dead, so another connection is worth a try. */
  get wasStale(): boolean {
    return this.pooled.reused && this.pooled.connection.lost;
  }

  /** Milliseconds since the connection last had something to do. */
  get quietFor(): number {
    return Date.now() - this.pooled.quietSince;
  }

  run(statement: Statement): Promise<Reply> {
    this.#prepareFor(statement);
    return this.#attempt(statement, statement, () => this.pooled.connection.run(statement, this.#route));
  }

  /** Sends transaction control. */
  control(sql: string): Promise<Reply> {
    const statement = { sql, params: [], raw: true, writes: true };
    return this.#attempt(statement, {}, () => this.pooled.connection.run(statement, NOBODY));
  }

  async cursor(statement: Statement): Promise<Cursor> {
    const { connection } = this.pooled;
    if (!connection.cursor) {
      const reply = await this.run(statement);
      return { read: async () => ({ ...reply, done: true }), close: async () => undefined };
    }
    this.#prepareFor(statement);
    const cursor = await this.#attempt(statement, statement, () => connection.cursor!(statement, this.#route));
    return {
      read: (count) => this.#attempt(statement, statement, () => cursor.read(count)),
      close: () => this.#attempt(statement, {}, () => cursor.close()),
    };
  }

  /** Has the connection closed rather than reused, once it is given back. */
  spoil(): void {
    if (!this.server.keepsDataInMemory) this.#reusable = false;
  }

  release(): void {
    if (this.#released) return;
    this.#released = true;
    this.server.budget.release(this.pooled, this.#reusable && this.pooled.connection.transaction === 'none');
  }

  #prepareFor({ effects }: Statement): void {
    const { pooled, server } = this;
    if (pooled.schemaVersion !== server.schemaVersion) {
      pooled.schemaVersion = server.schemaVersion;
      pooled.connection.forgetStatements?.();
    }
    // The next borrower may be another tenant.
    if (effects?.changesSession && this.#route.tenant !== undefined && !server.adapter.embedded) this.spoil();
  }

  async #attempt<T>({ params }: Statement, limits: Cancellation, send: () => Promise<T>): Promise<T> {
    this.pooled.quietSince = Infinity;
    try {
      return await (limits.timeout === undefined && limits.signal === undefined
        ? send()
        : this.#cancellable(limits, send));
    } catch (error) {
      throw this.server.translate(error, params, this.pooled.connection.lost);
    } finally {
      this.pooled.quietSince = Date.now();
    }
  }

  async #cancellable<T>({ timeout, signal }: Cancellation, send: () => Promise<T>): Promise<T> {
    if (signal?.aborted) throw aborted(signal);
    const { connection } = this.pooled;
    let reason: TenonError | undefined;
    let stopping: Promise<void> | undefined;
    let grace: NodeJS.Timeout | undefined;
    const stop = (why: TenonError): void => {
      if (reason) return;
      reason = why;
      grace = setTimeout(() => void connection.close(), CANCEL_GRACE_MS);
      stopping = connection.cancel ? connection.cancel().catch(() => connection.close()) : connection.close();
    };
    const onAbort = (): void => stop(aborted(signal!));
    const timer = timeout === undefined ? undefined : setTimeout(() => stop(timedOut(timeout)), timeout);
    signal?.addEventListener('abort', onAbort);
    try {
      const outcome = await send();
      // A write that finished before the cancel arrived has happened, and must be reported so. A read was perhaps cut
      // short: MySQL's SLEEP answers a cancel with a row.
      if (reason && !(outcome as Partial<Reply> | undefined)?.affectedRows) throw reason;
      return outcome;
    } catch (error) {
      throw reason ?? error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
      // A cancel still on its way would stop the next statement instead.
      await stopping;
      clearTimeout(grace);
    }
  }
}
