import { type Dialect, SqliteDialect } from '@tenon/dialect';
import type { ErrorCode } from '@tenon/errors';
import { Adapter, type Connection, type Failure } from '../base/adapter';
import type { DriverOptions } from '../base/driver-options';
import { loadDriver } from '../base/load-driver';
import type { Settings } from '../base/options';
import { OpenedFile } from './opened-file';
import { SqliteConnection } from './sqlite-connection';

/** Matched against the error's code and message together. */
const RULES: readonly (readonly [ErrorCode, RegExp])[] = [
  [
    'UNIQUE_VIOLATION',
    /^SQLITE_CONSTRAINT_(?:UNIQUE|PRIMARYKEY|ROWID) .*?: (?:index '(?<constraint>.+)'|(?<table>[^.]+)\.(?:(?<column>[^,]+)$)?)/,
  ],
  ['NOT_NULL_VIOLATION', /^SQLITE_CONSTRAINT_NOTNULL .*?: (?<table>[^.]+)\.(?<column>.+)/],
  ['FOREIGN_KEY_VIOLATION', /^SQLITE_CONSTRAINT_\w+ FOREIGN KEY constraint failed/],
  ['CHECK_VIOLATION', /^SQLITE_CONSTRAINT_CHECK .*?: (?<constraint>.+)/s],
  ['INVALID_VALUE', /^SQLITE_(?:MISMATCH|CONSTRAINT_DATATYPE|TOOBIG)|bigint is too big/],
  ['SERIALIZATION_FAILURE', /^SQLITE_BUSY_SNAPSHOT/],
  ['LOCK_TIMEOUT', /^SQLITE_(?:BUSY|LOCKED)/],
  ['READ_ONLY', /^SQLITE_READONLY/],
  ['UNKNOWN_TABLE', /^SQLITE_ERROR no such table: (?<table>.+)/],
  ['UNKNOWN_COLUMN', /^SQLITE_ERROR (?:no such column|table .+ has no column named)/],
  [
    'INVALID_QUERY',
    /syntax error$|incomplete input$|unrecognized token|more than one statement|parameter values were provided|Missing named parameter/,
  ],
];

export class SqliteAdapter extends Adapter {
  override readonly embedded: boolean = true;

  /** @internal */
  override checkDriverOptions({ driverOptions }: Settings): DriverOptions {
    // False is the driver's default, but if it were passed on, a tenant whose file is gone would get an empty one.
    const { fileMustExist, ...others } = driverOptions;
    return fileMustExist === false ? others : driverOptions;
  }

  createDialect(): Dialect {
    return new SqliteDialect();
  }

  async open(
    { dbname, busyTimeout, preparedStatements, driverOptions }: Settings,
    create: boolean,
  ): Promise<Connection> {
    const Database = await loadDriver('better-sqlite3', () => import('better-sqlite3'));
    const file = new OpenedFile(dbname ?? '');
    const database = new Database(dbname, { timeout: busyTimeout, fileMustExist: !create, ...driverOptions });
    try {
      database.defaultSafeIntegers().pragma('foreign_keys = ON');
      if (!database.readonly) database.pragma('journal_mode = WAL');
      return new SqliteConnection(database, database.memory ? undefined : file.opened(), {
        busyTimeout,
        preparedStatements,
      });
    } catch (error) {
      database.close();
      throw error;
    }
  }

  classify(error: unknown): Failure {
    const { code, message } = error as { code?: string; message: string };
    for (const [portable, pattern] of RULES) {
      const match = pattern.exec(`${code} ${message}`);
      if (match) return { code: portable, ...match.groups };
    }
    return { code: 'QUERY_FAILED' };
  }
}
