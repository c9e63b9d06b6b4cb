import { messageOf, TenonError } from '@tenon/errors';
import type { Direction } from '../files/file-name';
import type { Migration } from '../files/migration';
import type { CodeScript, Script } from '../files/script';
import type { Entry } from '../history/history';
import { failedAt, LockedByOtherRun } from '../migration-errors';
import { CallJournal, NO_CALLS } from './call-journal';
import type { MigrationConnection } from './migration-connection';
import { NO_STATEMENTS, runStatements, SqlSteps } from './sql-steps';
import { watchedDatabase } from './watched-database';

/** Takes one migration of one tenant up or down. */
export class MigrationRun {
  #begun = false;

  constructor(
    private readonly connection: MigrationConnection,
    private readonly migration: Migration,
    private readonly script: Script,
    private readonly direction: Direction,
  ) {}

  /** False if another run has done it in the meantime. */
  async perform(): Promise<boolean> {
    const { connection, script } = this;
    const isCode = 'run' in script;
    if (isCode || connection.rules.needsForeignKeysOff(script.statements)) await connection.turnForeignKeysOff();
    // Code is not split into recorded steps, so without a lock only a transaction keeps two runs apart.
    const optsOut = script.optsOut && (!isCode || connection.canHoldLock);
    try {
      return await (optsOut || !connection.db.dialect.capabilities.transactionalDdl
        ? this.#inSteps()
        : this.#inOneTransaction());
    } catch (error) {
      if (error instanceof LockedByOtherRun || !this.#begun) throw error;
      throw await this.#recordFailure(error);
    }
  }

  #inOneTransaction(): Promise<boolean> {
    const { connection, script } = this;
    return connection.transaction(async () => {
      const entry = await connection.history.open(this.migration.version);
      if (this.#isDone(entry)) return false;
      this.#begun = true;
      await connection.checkingForeignKeys(() => {
        if ('run' in script) return this.#runCode(script);
        // It stopped midway while it ran without a transaction, and has since been changed to use one.
        if (entry?.progress) return new SqlSteps(connection, script, entry.version).run(entry.progress, false);
        return runStatements(connection, script.file, script.statements);
      });
      await this.#finish();
      return true;
    });
  }

  async #inSteps(): Promise<boolean> {
    const { connection, script, migration } = this;
    await connection.holdLock();
    const start = await connection.exclusively(async () => {
      const entry = await connection.history.open(migration.version);
      if (this.#isDone(entry)) return undefined;
      const progress = entry?.progress ?? ('run' in script ? NO_CALLS : NO_STATEMENTS);
      await connection.history.write(this.#entry({ progress }));
      return { progress, interrupted: entry?.progress != null && entry.error === null };
    });
    if (!start) return false;
    this.#begun = true;

    if ('run' in script && !script.optsOut) {
      await new CallJournal(connection, migration.version, start.progress).run(script, start.interrupted, () =>
        this.#finish(),
      );
      return true;
    }
    await connection.checkingForeignKeys(() =>
      'run' in script
        ? this.#runCode(script)
        : new SqlSteps(connection, script, migration.version).run(start.progress, start.interrupted),
    );
    await connection.exclusively(() => this.#finish());
    return true;
  }

  async #runCode({ run }: CodeScript): Promise<void> {
    await run(watchedDatabase(this.connection, ({ make }) => make()));
  }

  #isDone(entry: Entry | undefined): boolean {
    return this.direction === 'up'
      ? entry !== undefined && entry.state !== 'applying'
      : !entry || entry.state === 'applying';
  }

  #finish(): Promise<void> {
    const { history } = this.connection;
    return this.direction === 'up'
      ? history.write(this.#entry({ state: 'applied' }))
      : history.remove(this.migration.version);
  }

  #entry(fields: Partial<Entry>): Entry {
    const { version, name } = this.migration;
    const checksum = this.migration.checksum(this.connection.db.dialect);
    const state = this.direction === 'up' ? 'applying' : 'reverting';
    return { version, name, checksum, state, progress: null, error: null, ...fields };
  }

  /** Returns the error to report. If the connection is lost, nothing is recorded and the run counts as interrupted. */
  async #recordFailure(cause: unknown): Promise<TenonError> {
    const { connection, script, direction } = this;
    const isPlaced = cause instanceof TenonError && cause.message.startsWith(script.file);
    const failure = isPlaced ? cause : failedAt(script.file, cause);
    const record = async (): Promise<boolean> => {
      const entry = await connection.history.open(this.migration.version);
      if (this.#isDone(entry) || (entry?.state === 'applied' && direction === 'down')) return false;
      const progress = tookEffect(entry?.progress) ? entry!.progress : null;
      const unchanged = direction === 'down' && progress === null;
      await connection.history.write(
        this.#entry(unchanged ? { state: 'applied' } : { progress, error: messageOf(failure) }),
      );
      return progress !== null;
    };
    const partial = await connection.exclusively(record).catch(() => false);
    if (!partial || failure.code === 'INVALID_MIGRATION') return failure;
    const message = `${failure.message} What came before has taken effect, and the next run goes on from here.`;
    return new TenonError(failure.code, message, { cause: failure.cause });
  }
}

const tookEffect = (progress: string | null | undefined): boolean =>
  progress != null && progress !== NO_STATEMENTS && !progress.startsWith(NO_CALLS.slice(0, -1));
