import type { DatabaseEvents, Listener } from '@tenon/db-adapter';
import type { Dialect } from '@tenon/dialect';
import { invalidQuery, kindOf } from '@tenon/errors';
import type { Caller, OpenTransaction, TransactionOptions } from '@tenon/transaction-manager';
import { Schema } from './schema';
import { schemaHostFor } from './schema/schema-host-for';
import { Statements } from './statements';
import type { DatabaseHost } from './statements/database-host';
import { Transaction } from './transaction';

/** Statements, schema calls and transactions, on one database or on whichever tenant is current. */
export class Database extends Statements {
  readonly schema: Schema;
  readonly #host: DatabaseHost;

  /** @internal */
  constructor(host: DatabaseHost) {
    super(host);
    this.#host = host;
    this.schema = new Schema(schemaHostFor(host, () => host.caller()));
  }

  get dialect(): Dialect {
    return this.#host.caller().route.server.dialect;
  }

  /** Commits when `fn` returns and rolls back when it throws. Every call made inside joins it. */
  async transaction<T>(fn: (transaction: Transaction) => T | Promise<T>, options?: TransactionOptions): Promise<T> {
    if (typeof fn !== 'function') throw invalidQuery(`transaction takes a function, not ${kindOf(fn)}.`);
    const host = this.#host;
    return host.transactions.transaction(host.caller(), (frame) => fn(new Transaction(host, frame)), options);
  }

  async begin(options?: TransactionOptions): Promise<Transaction> {
    return new Transaction(this.#host, await this.#host.transactions.begin(this.#host.caller(), options));
  }

  /** Calls `callback` after the outermost commit, or at once outside a transaction. */
  afterCommit(callback: () => unknown): void {
    this.#host.transactions.afterCommit(this.#host.caller().route, callback);
  }

  get inTransaction(): boolean {
    return this.#host.transactions.transactionFor(this.#host.caller().route)?.ended === false;
  }

  /** The transactions that are open on this database now, whoever began them. */
  openTransactions(): OpenTransaction[] {
    const { tenant } = this.#host.caller().route;
    return this.#host.transactions.list().filter((open) => open.tenant === tenant);
  }

  /** Gives the function that removes the listener. */
  on<Name extends keyof DatabaseEvents>(name: Name, listener: Listener<Name>): () => void {
    const { events } = this.#host;
    const { tenant } = this.#host.caller().route;
    if (tenant === undefined || typeof listener !== 'function') return events.on(name, listener);
    return events.on(name, (event) => (event.tenant === tenant ? listener(event) : undefined));
  }

  /** Rolls back open transactions, lets running statements finish, and closes every connection. */
  close(): Promise<void> {
    return this.#host.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /**
   * Runs all that `fn` does on one connection, which with `discard` is closed afterwards.
   * @internal
   */
  async onOneConnection<T>(fn: () => Promise<T>, { discard = false } = {}): Promise<T> {
    return this.#host.transactions.onOneConnection(this.#host.caller(), fn, discard);
  }

  /** @internal */
  protected enter<T>(work: (caller: Caller) => T): T {
    return work(this.#host.caller());
  }
}
