import type { Database } from '@tenon/database';
import { type Fragment, sql } from '@tenon/dialect';
import { unsupported } from '@tenon/errors';
import { compareVersions } from '../files/file-name';

const TABLE = 'tenon_migrations';
const FORMAT = 1;

export interface Entry {
  readonly version: string;
  readonly name: string;
  readonly checksum: string;
  /** Anything but `applied` is under way, has failed or was cut off. */
  readonly state: 'applied' | 'applying' | 'reverting';
  /** JSON that tells how much has taken effect. `null` if nothing has. */
  readonly progress: string | null;
  readonly error: string | null;
}

/** The table in which one tenant keeps what has been done to it. */
export class History {
  readonly #table: Fragment;

  constructor(
    private readonly db: Database,
    private readonly namespace: string | undefined,
  ) {
    // Qualified, so that a search path can never lead to another tenant's.
    this.#table = namespace === undefined ? sql.id(TABLE) : sql.id(namespace, TABLE);
  }

  /** Oldest first. */
  async entries(): Promise<Entry[]> {
    return (await this.db.schema.tableExists(TABLE)) ? this.#read(sql`1 = 1`) : [];
  }

  /** Returns a migration's entry, creating the table if it is missing. Call it only while holding the lock. */
  async open(version: string): Promise<Entry | undefined> {
    if (await this.db.schema.tableExists(TABLE)) return (await this.#read(sql`version = ${version}`))[0];
    const text = sql.raw(this.db.dialect.migrations.longText);
    await this.db.execute(sql`CREATE TABLE ${this.#table} (
      version VARCHAR(30) NOT NULL PRIMARY KEY, name ${text} NOT NULL, checksum VARCHAR(64) NOT NULL,
      state VARCHAR(16) NOT NULL, progress ${text}, error ${text}, changed_at VARCHAR(24) NOT NULL,
      format INTEGER NOT NULL)`);
    return undefined;
  }

  async write({ version, name, checksum, state, progress, error }: Entry): Promise<void> {
    const now = new Date().toISOString();
    const { affectedRows } = await this.db.execute(sql`UPDATE ${this.#table} SET name = ${name}, checksum = ${checksum},
      state = ${state}, progress = ${progress}, error = ${error}, changed_at = ${now} WHERE version = ${version}`);
    if (affectedRows > 0) return;
    await this.db
      .execute(sql`INSERT INTO ${this.#table} (version, name, checksum, state, progress, error, changed_at, format)
      VALUES (${sql.list([version, name, checksum, state, progress, error, now, FORMAT])})`);
  }

  async remove(version: string): Promise<void> {
    await this.db.execute(sql`DELETE FROM ${this.#table} WHERE version = ${version}`);
  }

  /** False if the progress is no longer `from`, as when another run has gone ahead. */
  async advance(version: string, from: string, to: string): Promise<boolean> {
    const update = sql`UPDATE ${this.#table} SET progress = ${to} WHERE version = ${version} AND progress = ${from}`;
    return (await this.db.execute(update)).affectedRows > 0;
  }

  /** The same update as plain SQL, to be sent in one request with a statement, where values cannot be bound. */
  advanceText(version: string, to: string): string {
    const { dialect } = this.db;
    const table = dialect.qualifier(this.namespace) + TABLE;
    return `UPDATE ${table} SET progress = ${dialect.ddl.string(to)} WHERE version = ${dialect.ddl.string(version)}`;
  }

  async #read(where: Fragment): Promise<Entry[]> {
    const rows = await this.db.fetchAll<Record<string, unknown>>(sql`SELECT * FROM ${this.#table} WHERE ${where}`);
    return rows.map(entryOf).sort((a, b) => compareVersions(a.version, b.version));
  }
}

function entryOf(row: Record<string, unknown>): Entry {
  // The columnCase option applies to these rows too.
  const { format, version, name, checksum, state, progress, error } = Object.fromEntries(
    Object.entries(row).map(([column, value]) => [column.toLowerCase(), value]),
  );
  if (Number(format) === FORMAT) return { version, name, checksum, state, progress, error } as Entry;
  throw unsupported(
    `The table ${TABLE} has format ${String(format)}, and this version of Tenon knows format ${FORMAT}. Upgrade Tenon.`,
  );
}
