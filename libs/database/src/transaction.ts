import { invalidQuery, kindOf, TenonError } from '@tenon/errors';
import type { Caller, Frame, TransactionOptions } from '@tenon/transaction-manager';
import { Statements } from './statements';
import type { DatabaseHost } from './statements/database-host';

/** A transaction or savepoint that its owner ends. Statements join it through its own calls, or inside `run`. */
export class Transaction extends Statements {
  readonly #host: DatabaseHost;
  readonly #frame: Frame;

  /** @internal */
  constructor(host: DatabaseHost, frame: Frame) {
    super(host);
    this.#host = host;
    this.#frame = frame;
  }

  get isOpen(): boolean {
    return this.#frame.state === 'open' && !this.#frame.ended;
  }

  async commit(): Promise<void> {
    this.#checkManual();
    return this.#host.transactions.commit(this.#frame);
  }

  /** Does nothing once the transaction has been rolled back, as it is when a commit fails. */
  async rollback(): Promise<void> {
    this.#checkManual();
    if (this.#frame.state === 'committed' || this.#frame.state === 'ending') {
      throw new TenonError('TRANSACTION_CLOSED', 'The transaction has been committed, and cannot be rolled back.');
    }
    await this.#host.transactions.rollback(this.#frame);
  }

  /** A savepoint. */
  async begin(options?: TransactionOptions): Promise<Transaction> {
    return new Transaction(this.#host, await this.enter((caller) => this.#host.transactions.begin(caller, options)));
  }

  /** Every call that `fn` makes, a repository's too, joins this transaction. It stays open afterwards. */
  async run<T>(fn: (transaction: Transaction) => T | Promise<T>): Promise<T> {
    if (typeof fn !== 'function') throw invalidQuery(`run takes a function, not ${kindOf(fn)}.`);
    return this.enter(() => fn(this));
  }

  /** With `await using`, a transaction that was not committed is rolled back. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.isOpen) await this.rollback();
  }

  /** @internal */
  protected enter<T>(work: (caller: Caller) => T): T {
    return this.#host.transactions.join(this.#frame, () => work(this.#frame.caller));
  }

  #checkManual(): void {
    if (this.#frame.driver === 'handle') return;
    throw invalidQuery(
      'A transaction() commits when its function returns, and rolls back when it throws. To end one by hand, use begin().',
    );
  }
}
