import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '@tenon/database';
import type { MigrationRules } from '@tenon/dialect';
import { hasCode, TenonError } from '@tenon/errors';
import { History } from '../history/history';
import { LockedByOtherRun } from '../migration-errors';
import { AllTenantsAccess } from './all-tenants-access';

export interface MigrationConnectionOptions {
  /** The tenant's schema or database, where it has a name. */
  readonly namespace?: string | undefined;
  /** Its tables are meant to be under row-level security. Without this, the catalog tells. */
  readonly rowSecurity?: boolean | undefined;
  /** Milliseconds for which a statement waits for a table that others are using. */
  readonly lockTimeout: number;
  /** Milliseconds for which to wait for another run on the same tenant. */
  readonly waitTimeout: number;
}

const LONGEST_PAUSE_MS = 250;

/** One migration's connection, and the lock that keeps other runs off its tenant. */
export class MigrationConnection {
  readonly history: History;
  readonly rules: MigrationRules;
  readonly allTenants: AllTenantsAccess;
  #holdsLock = false;
  #keysOff = false;

  private constructor(
    readonly db: Database,
    readonly options: MigrationConnectionOptions,
  ) {
    this.history = new History(db, options.namespace);
    this.rules = db.dialect.migrations;
    this.allTenants = new AllTenantsAccess(db, options);
  }

  /**
   * Calls `work`, and retries while another run holds the lock. The connection is closed afterwards, with all its
   * settings. The lock is polled, never waited for: a waiting query holds a snapshot, and a CREATE INDEX CONCURRENTLY
   * in the lock's holder would wait for that snapshot.
   */
  static run<T>(
    db: Database,
    options: MigrationConnectionOptions,
    work: (connection: MigrationConnection) => Promise<T>,
  ): Promise<T> {
    const deadline = Date.now() + options.waitTimeout;
    const attempt = async (): Promise<T> => {
      for (let pause = 10; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
        const connection = new MigrationConnection(db, options);
        try {
          return await work(connection);
        } catch (error) {
          if (!(error instanceof LockedByOtherRun)) throw error;
          if (Date.now() >= deadline) throw stillLocked(options.waitTimeout);
        } finally {
          await connection.#reset();
        }
        await sleep(pause);
      }
    };
    return db.onOneConnection(attempt, { discard: true });
  }

  /** False on an engine where only an open transaction can keep other runs out. */
  get canHoldLock(): boolean {
    return this.rules.lock(this.options.namespace) !== undefined;
  }

  /** Keeps the lock from one transaction to the next, where the engine can. */
  async holdLock(): Promise<void> {
    const lock = this.rules.lock(this.options.namespace);
    if (!lock || this.#holdsLock) return;
    await this.#takeLock(lock.forSession, 'session');
    this.#holdsLock = true;
  }

  /** Runs `work` under the lock, and in a transaction if that can hold DDL. */
  async exclusively<T>(work: () => Promise<T>): Promise<T> {
    if (this.db.dialect.capabilities.transactionalDdl) return this.transaction(work);
    await this.holdLock();
    return work();
  }

  async transaction<T>(work: () => Promise<T>): Promise<T> {
    let begun = false;
    const locked = async (): Promise<T> => {
      begun = true;
      const lock = this.rules.lock(this.options.namespace)?.forTransaction;
      if (lock && !this.#holdsLock) await this.#takeLock(lock, 'transaction');
      return this.allTenants.inTransaction(work);
    };
    return this.db.transaction(locked).catch((error: unknown) => {
      throw !begun && hasCode(error, 'LOCK_TIMEOUT') ? new LockedByOtherRun() : error;
    });
  }

  /** For engines that rebuild tables to alter them. It only takes effect outside a transaction. */
  async turnForeignKeysOff(): Promise<void> {
    const { foreignKeySwitch } = this.db.dialect.ddl;
    if (!foreignKeySwitch) return;
    await this.db.execute(foreignKeySwitch.off);
    this.#keysOff = true;
  }

  /** While foreign keys are off, fails if `work` adds to the rows that break one. */
  async checkingForeignKeys(work: () => Promise<unknown>): Promise<void> {
    const count = async (): Promise<number> => Number(await this.db.fetchColumn(this.rules.countOrphans!));
    // A key to a column that is not unique cannot be checked, and the migration may be what mends it.
    const before = this.#keysOff ? await count().catch(() => undefined) : undefined;
    await work();
    const added = before === undefined ? 0 : (await count()) - before;
    if (added <= 0) return;
    throw new TenonError(
      'FOREIGN_KEY_VIOLATION',
      `It would leave ${added} of the rows with a foreign key that points to no row. Nothing cascades in this migration: delete or mend those rows in it.`,
    );
  }

  async #takeLock(query: string, scope: 'transaction' | 'session'): Promise<void> {
    const answer = await this.db.fetchColumn(query);
    if (!['true', 't', '1'].includes(String(answer))) throw new LockedByOtherRun();
    const limit = this.rules.limitLockWait(this.options.lockTimeout, scope);
    if (limit) await this.db.execute(limit);
  }

  /**
   * Undoes the settings explicitly: an in-memory database keeps its connection, and a server may be slow to notice a
   * close.
   */
  async #reset(): Promise<void> {
    const statements = [
      this.#keysOff && this.db.dialect.ddl.foreignKeySwitch!.on,
      this.#holdsLock && this.rules.lock(this.options.namespace)!.release,
    ];
    for (const statement of statements) if (statement) await this.db.execute(statement).catch(() => undefined);
  }
}

const stillLocked = (waited: number): TenonError =>
  new TenonError(
    'LOCK_TIMEOUT',
    `Another run or writer still had the database after ${waited} ms. Try again when it has ended, or raise the wait time-out.`,
  );
