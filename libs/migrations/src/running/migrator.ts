import type { Database } from '@tenon/database';
import { compareVersions, type Direction } from '../files/file-name';
import type { Migration } from '../files/migration';
import type { MigrationSet } from '../files/migration-set';
import { checkStatements } from '../files/script';
import { type Entry, History } from '../history/history';
import { type Standing, historyStatusOf } from '../history/history-status';
import { invalidMigration } from '../migration-errors';
import { MigrationConnection, type MigrationConnectionOptions } from './migration-connection';
import { MigrationRun } from './migration-run';

export interface MigratorOptions extends MigrationConnectionOptions {
  /** Checks and reports all that it would do, and changes nothing. */
  readonly dryRun?: boolean | undefined;
  /** The database is a file that its first migration will create. */
  readonly isNew?: boolean | undefined;
}

/** One tenant's migrations. Each call yields the name of a migration once it has dealt with it. */
export class Migrator {
  constructor(
    private readonly db: Database,
    private readonly set: MigrationSet,
    private readonly options: MigratorOptions,
  ) {}

  async status(): Promise<Standing> {
    return historyStatusOf(await this.#entries(), this.set, this.db.dialect);
  }

  /** Applies what is pending, as far as the version `to`. */
  async *up(to?: string): AsyncGenerator<string, void> {
    const pending = this.#pending(await this.#checkedEntries('up'), to);
    yield* this.#run(pending, 'up');
  }

  /** Undoes all that came after the version `to`, newest first. */
  async *down(to: string): AsyncGenerator<string, void> {
    const later = (await this.#checkedEntries('down')).filter(
      ({ version, state }) => state !== 'applying' && compareVersions(version, to) > 0,
    );
    const migrations = later.reverse().map(({ version, name }) => {
      const migration = this.set.all.find((each) => each.version === version);
      if (migration) return migration;
      throw invalidMigration(`${name} was applied and is not in the folder. Put its files back to undo it.`);
    });
    yield* this.#run(migrations, 'down');
  }

  /** Records what is pending, as far as the version `to`, as applied. */
  async *baseline(to?: string): AsyncGenerator<string, void> {
    const entries = this.#pending(await this.#entries(), to).map((migration) => this.#applied(migration));
    yield* await this.#rewrite(entries, (history, entry) => history.write(entry));
  }

  /** Accepts applied migrations as they are now. With `restart`, also forgets how far an unfinished one had got. */
  async *repair(restart = false): AsyncGenerator<string, void> {
    const entries = await this.#entries();
    const { edited } = historyStatusOf(entries, this.set, this.db.dialect);
    const accepted = entries.flatMap((entry) => {
      const migration = this.set.all.find(({ version, name }) => version === entry.version && edited.includes(name));
      return migration ? { ...entry, name: migration.name, checksum: migration.checksum(this.db.dialect) } : [];
    });
    yield* await this.#rewrite(accepted, (history, entry) => history.write(entry));
    const unfinished = restart ? (await this.#entries()).filter(({ state }) => state !== 'applied') : [];
    yield* await this.#rewrite(unfinished, (history, entry) =>
      entry.state === 'applying'
        ? history.remove(entry.version)
        : history.write({ ...entry, state: 'applied', progress: null, error: null }),
    );
  }

  async *#run(migrations: readonly Migration[], direction: Direction): AsyncGenerator<string, void> {
    const { db, options } = this;
    // Every file is read and checked before the first one runs.
    const plan = [];
    for (const migration of migrations) {
      const script = await migration.script(db.dialect, direction);
      if ('statements' in script) checkStatements(script.statements, options.namespace, script.file);
      plan.push({ migration, script });
    }
    for (const { migration, script } of plan) {
      const perform = (connection: MigrationConnection): Promise<boolean> =>
        new MigrationRun(connection, migration, script, direction).perform();
      if (options.dryRun || (await MigrationConnection.run(db, options, perform))) yield migration.name;
    }
  }

  /** Skips an entry whose state another run has changed since `entries` were planned. */
  async #rewrite(
    entries: readonly Entry[],
    write: (history: History, entry: Entry) => Promise<void>,
  ): Promise<string[]> {
    if (this.options.dryRun || entries.length === 0) return entries.map(({ name }) => name);
    return MigrationConnection.run(this.db, this.options, (connection) =>
      connection.exclusively(async () => {
        const written: string[] = [];
        for (const entry of entries) {
          const current = await connection.history.open(entry.version);
          if (current?.state === 'applied' && entry.state !== 'applied') continue;
          await write(connection.history, entry);
          written.push(entry.name);
        }
        return written;
      }),
    );
  }

  async #entries(): Promise<Entry[]> {
    return this.options.isNew ? [] : new History(this.db, this.options.namespace).entries();
  }

  async #checkedEntries(direction: Direction): Promise<Entry[]> {
    const entries = await this.#entries();
    const { edited, unfinished, pending } = historyStatusOf(entries, this.set, this.db.dialect);
    if (edited.length > 0) {
      throw invalidMigration(
        `${edited.join(', ')} ${edited.length === 1 ? 'was' : 'were'} edited after being applied: the checksum has changed. ` +
          'Undo the edit and write a new migration, or accept it with `tenon migrate repair`.',
      );
    }
    const isResumable =
      unfinished?.direction === direction && (direction === 'down' || pending.includes(unfinished.name));
    if (unfinished?.partial && !isResumable) {
      const [what, command] = unfinished.direction === 'up' ? ['applied', 'migrate'] : ['undone', 'migrate down'];
      throw invalidMigration(
        `${unfinished.name} is partly ${what}. Finish it with \`tenon ${command}\`; or put things back by hand, and run \`tenon migrate repair --restart\`.`,
      );
    }
    return entries;
  }

  #pending(entries: readonly Entry[], to: string | undefined): Migration[] {
    const applied = new Set(entries.filter(({ state }) => state !== 'applying').map(({ version }) => version));
    return this.set.through(to).filter(({ version }) => !applied.has(version));
  }

  #applied(migration: Migration): Entry {
    const { version, name } = migration;
    return {
      version,
      name,
      checksum: migration.checksum(this.db.dialect),
      state: 'applied',
      progress: null,
      error: null,
    };
  }
}
