import type { Database } from '@tenon/database';
import {
  type Fragment,
  mentions,
  type MigrationStatement,
  type PolicyExemption,
  type RestrictedTable,
} from '@tenon/dialect';
import { messageOf, quoted, TenonError } from '@tenon/errors';
import { Slot } from '@tenon/scope';
import { invalidMigration } from '../migration-errors';

/** A transaction in which tables may be exempted from their policies. It restores them before it commits. */
interface ExemptingTransaction {
  readonly lifted: Map<string, RestrictedTable>;
  readonly running: Set<Promise<unknown>>;
  lifts: number;
  isOpen: boolean;
}

/** A savepoint around one of these would undo it, or be undone by it. */
const TOUCHES_NO_ROWS = /^(?:SAVEPOINT|RELEASE|ROLLBACK|SET|RESET)\b/;
const DEFINES = /^(?:CREATE|ALTER|DROP|COMMENT|GRANT|REVOKE)\b/;

/**
 * Shows a migration every tenant's rows in tables under row-level security.
 *
 * The server is told to refuse a statement that a policy would filter. The table that it names is then exempted, and the
 * statement is sent again, so only the tables whose rows are used get locked. An exemption is made and taken back inside
 * one transaction: no other session ever sees it, and a failure or a crash rolls it back.
 */
export class AllTenantsAccess {
  /** Known once the first transaction has begun. */
  isNeeded: boolean | undefined;
  /** True if a database function could catch the server's refusal, and so silently skip its work. */
  #functionsCatch = false;
  readonly #current = new Slot<ExemptingTransaction>();
  readonly #sql: PolicyExemption;

  constructor(
    private readonly db: Database,
    private readonly options: { readonly namespace?: string | undefined; readonly rowSecurity?: boolean | undefined },
  ) {
    this.#sql = db.dialect.rowSecurity?.exemption as PolicyExemption;
    if (!this.#sql) this.isNeeded = false;
  }

  /** Runs all the work of a transaction that has begun. */
  async inTransaction<T>(work: () => Promise<T>): Promise<T> {
    this.isNeeded ??= await this.#detectRowSecurity();
    if (!this.isNeeded || this.#current.get()?.isOpen) return work();
    const transaction: ExemptingTransaction = { lifted: new Map(), running: new Set(), lifts: 0, isOpen: true };
    await this.db.execute(this.#sql.failInsteadOfFiltering);
    try {
      const result = await this.#current.run(transaction, work);
      while (transaction.running.size > 0) await Promise.allSettled(transaction.running);
      transaction.isOpen = false;
      await this.#restore(transaction);
      return result;
    } finally {
      transaction.isOpen = false;
    }
  }

  /** @param statements What `send` sends, or none for a call that writes its own SQL. */
  async run<T>(statements: readonly MigrationStatement[], send: () => Promise<T>): Promise<T> {
    if (!this.isNeeded) return send();
    const needsTransaction = ({ role, outline }: MigrationStatement): boolean =>
      role !== 'alone' && !TOUCHES_NO_ROWS.test(outline);
    await this.#check(statements);
    if (statements.length > 0 && !statements.some(needsTransaction)) return send();

    const catches = statements.some(({ sql }) => this.#sql.catchesRefusal(sql));
    const onlyDefines = statements.length > 0 && statements.every(({ outline }) => DEFINES.test(outline));
    if (catches && statements.some(({ outline }) => !outline.startsWith('DO '))) this.#functionsCatch = true;
    return this.#inExemptingTransaction(send, async (transaction) => {
      if (!onlyDefines && (catches || this.#functionsCatch)) await this.#exemptAll(transaction);
      return this.#sendWithExemptions(transaction, send);
    });
  }

  /** A table cannot be exempted while a cursor reads it, so all are exempted first. */
  async *stream<Row>(open: () => AsyncIterable<Row>): AsyncGenerator<Row, void> {
    const transaction = this.#current.get();
    if (transaction?.isOpen) {
      await this.#inExemptingTransaction(undefined, () => this.#exemptAll(transaction));
      yield* open();
      return;
    }
    // With no transaction around it, the exemption cannot last while the reader is at work.
    const rows: Row[] = [];
    await this.run([], async () => {
      rows.length = 0;
      for await (const row of open()) rows.push(row);
    });
    yield* rows;
  }

  async #detectRowSecurity(): Promise<boolean> {
    if (!this.options.rowSecurity && !(await this.#restricted()).some(({ isShared }) => isShared)) return false;
    this.#functionsCatch = Number(await this.db.fetchColumn(this.#sql.anyFunctionCatchesRefusal)) > 0;
    return true;
  }

  async #check(statements: readonly MigrationStatement[]): Promise<void> {
    const obstacle = statements.map((statement) => this.#sql.obstacleIn(statement)).find(Boolean);
    if (!obstacle) return;
    if (!this.#current.get()?.lifts && !(await this.#restricted()).some(({ isFiltered }) => isFiltered)) return;
    throw invalidMigration(`The tables are under row-level security, and this statement ${obstacle}.`);
  }

  /**
   * Runs `work` in the current exempting transaction, or in a new one. If no table is restricted, runs `plain` without
   * one.
   */
  async #inExemptingTransaction<T>(
    plain: (() => Promise<T>) | undefined,
    work: (transaction: ExemptingTransaction) => Promise<T>,
  ): Promise<T> {
    const transaction = this.#current.get();
    if (transaction?.isOpen) {
      const running = work(transaction);
      transaction.running.add(running);
      return running.finally(() => transaction.running.delete(running));
    }
    if (plain && (await this.#restricted()).length === 0) return plain();
    return this.db.transaction(() => this.inTransaction(() => work(this.#current.get()!)));
  }

  async #sendWithExemptions<T>(transaction: ExemptingTransaction, send: () => Promise<T>): Promise<T> {
    for (;;) {
      const { lifts } = transaction;
      try {
        return await this.db.transaction(send);
      } catch (error) {
        if (!(error instanceof TenonError) || !this.#sql.isRefusal(error.cause)) throw error;
        // The words of the message depend on the server's language, and the table's name does not.
        const named = (await this.#restricted()).filter(({ name }) => mentions(messageOf(error.cause), name));
        await this.#exempt(transaction, named, error);
        // A concurrent call may already have exempted the table.
        if (transaction.lifts === lifts) throw error;
      }
    }
  }

  async #exemptAll(transaction: ExemptingTransaction): Promise<void> {
    const restricted = await this.#restricted();
    await this.#exempt(
      transaction,
      restricted.filter(({ isFiltered, isOwned }) => isFiltered || isOwned),
    );
  }

  async #exempt(
    transaction: ExemptingTransaction,
    tables: readonly RestrictedTable[],
    cause?: TenonError,
  ): Promise<void> {
    for (const table of tables) {
      if (!table.isOwned) throw table.isFiltered || !cause ? notOwned(table, cause) : cause;
      const known = transaction.lifted.get(table.id);
      transaction.lifted.set(table.id, {
        ...table,
        isFiltered: table.isFiltered || known?.isFiltered === true,
        mayTruncate: table.mayTruncate && known?.mayTruncate !== false,
      });
      for (const statement of this.#sql.lift(table)) await this.db.execute(statement);
      transaction.lifts++;
    }
  }

  async #restore(transaction: ExemptingTransaction): Promise<void> {
    // A table cannot be altered while triggers wait for the commit, and they too must see every row.
    await this.#sendWithExemptions(transaction, () => this.db.execute(this.#sql.runDeferred));
    if (transaction.lifted.size === 0) return;
    // The migration may have renamed or dropped some.
    const present = await this.#read<Pick<RestrictedTable, 'id' | 'name' | 'schema'>>(
      this.#sql.locate([...transaction.lifted.keys()]),
    );
    for (const table of present) {
      for (const statement of this.#sql.restore({ ...transaction.lifted.get(table.id)!, ...table }))
        await this.db.execute(statement);
    }
  }

  #restricted(): Promise<RestrictedTable[]> {
    return this.#read(this.#sql.restricted(this.options.namespace));
  }

  async #read<Row>(query: Fragment): Promise<Row[]> {
    return JSON.parse((await this.db.fetchColumn<string>(query))!) as Row[];
  }
}

const notOwned = ({ name, owner }: RestrictedTable, cause: TenonError | undefined): TenonError =>
  new TenonError(
    'MIGRATION_FAILED',
    `Row-level security would hide rows from this migration, and its role does not own ${quoted(name)}. Migrate as ${quoted(owner)}, or as a role with BYPASSRLS.`,
    { cause: cause?.cause },
  );
