import type { DatabaseEvents, EndTransaction, Lease, Purpose, TransactionEvent } from '@tenon/db-adapter';
import type { IsolationLevel, TransactionMode } from '@tenon/dialect';
import type { Caller } from './caller';
import { type Driver, Frame } from './frame';

/** A connection kept for a while, with no transaction of its own. */
export class SessionFrame extends Frame {
  /** The connection is closed afterwards, with whatever was left on it. */
  discard = false;

  get transaction(): undefined {
    return undefined;
  }

  protected get purpose(): Purpose {
    return 'session';
  }

  // Work on a kept connection can rarely be retried, so check first that the connection is alive.
  protected async sendBegin(lease: Lease): Promise<void> {
    if (!this.parent) await lease.control('SELECT 1');
  }

  protected async sendCommit(lease: Lease): Promise<void> {
    if (lease.transaction !== 'none') await lease.control('ROLLBACK');
    if (this.discard) lease.discardOnRelease();
  }

  protected sendRollback(lease: Lease): Promise<void> {
    return this.sendCommit(lease);
  }
}

export interface OpenTransaction {
  readonly tenant: string | undefined;
  readonly startedAt: Date;
  readonly isolation: IsolationLevel | undefined;
  readonly readOnly: boolean;
}

type TransactionEventName = Extract<keyof DatabaseEvents, `${string}Transaction`>;

export class TransactionFrame extends Frame {
  readonly startedAt = new Date();
  /** Counts the schema changes made in this transaction. While it is 0, the transaction sees the committed schema. */
  schemaEdits = 0;
  /** Once true, a failure no longer proves that nothing was committed. */
  commitSent = false;
  /** It has sent a statement that may have changed rows, so what it reads may never be committed. */
  changedRows = false;
  /** Checks that must pass before its COMMIT is sent. */
  readonly beforeCommit: (() => Promise<void>)[] = [];
  #event: TransactionEvent | undefined;
  #endTrace: EndTransaction | undefined;

  constructor(
    caller: Caller,
    session: Frame | undefined,
    outer: Frame | undefined,
    driver: Driver,
    readonly mode: TransactionMode,
  ) {
    super(caller, session, outer, driver);
  }

  get transaction(): this {
    return this;
  }

  get summary(): OpenTransaction {
    const { isolation, readOnly = false } = this.mode;
    return { tenant: this.caller.route.tenant, startedAt: this.startedAt, isolation, readOnly };
  }

  protected get purpose(): Purpose {
    return this.driver === 'handle' ? 'manual transaction' : 'transaction';
  }

  protected async sendBegin(lease: Lease, waitedMs: number): Promise<void> {
    const { server, tenant } = this.caller.route;
    if (!this.#event) {
      const { isolation, readOnly = false } = this.mode;
      this.#event = { id: server.events.nextId(), tenant, isolation, readOnly, waitedMs };
      this.#endTrace = server.events.tracer?.transaction?.(this, waitedMs);
      this.#emit('beginTransaction');
    }
    await this.open(lease);
  }

  protected async open(lease: Lease): Promise<void> {
    await lease.control(this.caller.route.server.dialect.begin(this.mode));
  }

  protected async sendCommit(lease: Lease): Promise<void> {
    this.#emit('commitTransaction');
    this.commitSent = true;
    if (!this.concluded) await lease.control('COMMIT');
    this.#endTrace?.('commit');
    await this.#tidy(lease);
  }

  protected async sendRollback(lease: Lease): Promise<void> {
    this.#emit('rollbackTransaction');
    this.#endTrace?.('rollback');
    if (lease.transaction !== 'none') await lease.control('ROLLBACK');
    await this.#tidy(lease);
  }

  #tidy(lease: Lease): Promise<unknown> | undefined {
    const sql = this.caller.route.server.dialect.afterTransaction(this.mode);
    return sql === undefined ? undefined : lease.control(sql).catch(() => lease.discardOnRelease());
  }

  #emit(name: TransactionEventName): void {
    this.caller.route.server.events.emit(name, this.#event!);
  }
}

export class SavepointFrame extends Frame {
  get transaction(): TransactionFrame {
    return this.parent!.transaction as TransactionFrame;
  }

  protected get purpose(): Purpose {
    return 'transaction';
  }

  get #name(): string {
    return `SAVEPOINT tenon_${this.depth}`;
  }

  protected async sendBegin(lease: Lease): Promise<void> {
    await lease.control(this.#name);
  }

  protected async sendCommit(lease: Lease): Promise<void> {
    await lease.control(`RELEASE ${this.#name}`);
  }

  protected async sendRollback(lease: Lease): Promise<void> {
    if (this.transaction.schemaEdits > 0) this.transaction.schemaEdits++;
    if (lease.transaction !== 'none') await lease.control(`ROLLBACK TO ${this.#name}; RELEASE ${this.#name}`);
  }
}
