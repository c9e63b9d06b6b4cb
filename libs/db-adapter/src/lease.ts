import type { Connection, Cursor, Reply } from './base/adapter';
import { cancellable } from './base/cancellation';
import type { Destination } from './base/destination';
import type { Statement } from './base/statement';
import { closed } from './pool/pool-errors';
import type { PooledConnection } from './pool/pooled';
import { NO_BORROWER } from './route';
import type { Server } from './server';

/** A borrowed connection. Its borrower does one thing at a time with it, and gets only TenonErrors from it. */
export class Lease {
  readonly #route: Destination;
  #reusable = true;
  #released = false;

  constructor(
    private readonly server: Server,
    private readonly pooled: PooledConnection,
  ) {
    this.#route = pooled.route;
  }

  get transaction(): Connection['transaction'] {
    const { connection } = this.pooled;
    return connection.lost ? 'none' : connection.transaction;
  }

  /** The connection died while it was idle, so the statement is worth retrying on another. */
  get wasStale(): boolean {
    return this.pooled.reused && this.pooled.connection.lost;
  }

  get pipelines(): boolean {
    return this.pooled.connection.pipelines === true;
  }

  /** Milliseconds since the connection last had something to do. */
  get quietFor(): number {
    return Date.now() - this.pooled.quietSince;
  }

  run(statement: Statement): Promise<Reply> {
    return this.#checkAllowed(statement)?.then(() => this.#send(statement)) ?? this.#send(statement);
  }

  /** Sends transaction control. */
  control(sql: string): Promise<Reply> {
    const statement = { sql, params: [], raw: true, writes: true };
    const send = (): Promise<Reply> =>
      this.#attempt(statement, () => this.pooled.connection.run(statement, NO_BORROWER), always);
    const confirming = sql === 'COMMIT' ? this.#route.confirm?.() : undefined;
    return confirming?.then(send) ?? send();
  }

  async cursor(statement: Statement): Promise<Cursor> {
    const { connection } = this.pooled;
    if (!connection.cursor) {
      const reply = await this.run(statement);
      return { read: async () => ({ ...reply, done: true }), close: async () => undefined };
    }
    await this.#checkAllowed(statement);
    this.#prepareFor(statement);
    // Return an opened cursor even after a cancel, so that its reader can close it.
    const cursor = await this.#attempt(statement, () => connection.cursor!(statement, this.#route), always);
    const unlimited = { ...statement, timeout: undefined, signal: undefined };
    return {
      read: async (count) => {
        // If the connection was closed, a driver might report a normal end of the rows.
        if (this.pooled.discarded) throw closed();
        return this.#attempt(statement, () => cursor.read(count), never);
      },
      close: (disposable) => this.#attempt(unlimited, () => cursor.close(disposable), always),
    };
  }

  /** Makes `release` close the connection rather than return it to the pool. */
  discardOnRelease(): void {
    if (!this.server.keepsDataInMemory) this.#reusable = false;
  }

  release(): void {
    if (this.#released) return;
    this.#released = true;
    this.server.budget.release(this.pooled, this.#reusable && this.pooled.connection.transaction === 'none');
  }

  /**
   * Checks a statement at the last moment, since it may have waited long for its connection or its turn. A read of the
   * catalog is let through, because other tenants in the same tables may be waiting for its result.
   */
  #checkAllowed(statement: Statement): Promise<void> | undefined {
    if (statement.source !== undefined) return undefined;
    const { confirm, screen } = this.#route;
    const screening =
      screen && statement.raw
        ? screen(
            statement.sql,
            async (sql, params) => (await this.#send({ sql, params, raw: true, writes: false })).rows,
          )
        : undefined;
    return screening ? screening.then(confirm) : confirm?.();
  }

  #send(statement: Statement): Promise<Reply> {
    this.#prepareFor(statement);
    return this.#attempt(statement, () => this.pooled.connection.run(statement, this.#route), tookEffect);
  }

  #prepareFor({ effects }: Statement): void {
    const { pooled, server } = this;
    if (pooled.schemaVersion !== server.schemaVersion) {
      pooled.schemaVersion = server.schemaVersion;
      pooled.connection.forgetStatements?.();
    }
    // The next borrower may be another tenant.
    if (effects?.changesSession && this.#route.tenant !== undefined && !server.adapter.embedded)
      this.discardOnRelease();
  }

  async #attempt<T>(
    statement: Statement,
    send: () => Promise<T>,
    isFinal: (outcome: T, statement: Statement) => boolean,
  ): Promise<T> {
    const { pooled } = this;
    pooled.quietSince = Infinity;
    pooled.busy = true;
    try {
      return await (statement.timeout === undefined && statement.signal === undefined
        ? send()
        : cancellable(pooled.connection, statement, send, (outcome) => isFinal(outcome, statement)));
    } catch (error) {
      throw this.server.translate(error, statement, pooled.connection.lost);
    } finally {
      pooled.quietSince = Date.now();
      pooled.busy = false;
    }
  }
}

const always = (): boolean => true;
const never = (): boolean => false;

// A write that finished before the cancel arrived has happened, and must be reported so. A read was perhaps cut short:
// MySQL's SLEEP answers a cancel with a row.
const tookEffect = ({ affectedRows }: Reply, { effects }: Statement): boolean =>
  affectedRows > 0 || effects?.changesSchema === true;
