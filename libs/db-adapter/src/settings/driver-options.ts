import { invalidConfig, quoted } from '@tenon/errors';
import type { Adapter } from '../base/adapter';
import type { Settings } from '../base/options';
import { MysqlAdapter } from '../mysql/mysql-adapter';
import { PostgresAdapter } from '../postgres/postgres-adapter';
import { SqliteAdapter } from '../sqlite/sqlite-adapter';

type DriverOptions = Settings['driverOptions'];

/** Says why a value of one option cannot be used, or nothing if it can. */
type Rule = (value: unknown) => string | false;

const CHANGES_VALUES = 'it changes how values are read';
const USE_DBNAME = "it would send every tenant to one database. Use Tenon's own `url` or `dbname`";

const POSTGRES_RULES: Readonly<Record<string, Rule>> = {
  query_timeout: (value) =>
    !!value &&
    value !== '0' &&
    "pg's timer leaves the statement running, so its outcome would be unknown. Use `statement_timeout`, or the `timeout` of a call",
  database: () => USE_DBNAME,
};

const MYSQL_RULES: Readonly<Record<string, Rule>> = {
  typeCast: (value) => value !== true && CHANGES_VALUES,
  nestTables: (value) => value !== false && CHANGES_VALUES,
  queryFormat: () => 'it rewrites statements after their values have been bound',
  flags: (value) =>
    /-\s*FOUND_ROWS/i.test(String(value)) && 'without FOUND_ROWS, a row that an update leaves as it was counts as gone',
  charset: (value) =>
    !/^utf8mb4/i.test(String(value)) && "it cannot hold all text. If you need it, use Tenon's own `charset`",
  database: () => USE_DBNAME,
};

/** Tenon overrides these among the options, but mysql2 lets a `uri` turn them on again. */
const MYSQL_URI_RULES: Readonly<Record<string, Rule>> = {
  ...MYSQL_RULES,
  typeCast: (value) => value !== 'true' && CHANGES_VALUES,
  bigNumberStrings: (value) => value !== 'false' && CHANGES_VALUES,
  decimalNumbers: (value) => value !== 'false' && CHANGES_VALUES,
  namedPlaceholders: (value) => value !== 'false' && 'it rewrites statements',
};

/** The driver's options as it is to get them. Throws INVALID_CONFIG for one that would make results wrong. */
export function checkDriverOptions(
  adapter: Adapter,
  { driverOptions, dbname }: Settings,
  owner: string,
): DriverOptions {
  const check = (rules: Readonly<Record<string, Rule>>, options: DriverOptions, where: string): void => {
    for (const [name, rule] of Object.entries(rules)) {
      const value = options[name];
      if (value === undefined || value === null || (name === 'database' && value === (dbname ?? value))) continue;
      const reason = rule(value);
      if (reason) throw invalidConfig(`${owner} cannot take the driver's option ${quoted(name)}${where}: ${reason}.`);
    }
  };
  if (adapter instanceof PostgresAdapter) {
    check(POSTGRES_RULES, driverOptions, '');
    check(POSTGRES_RULES, queryOf(driverOptions.connectionString), ' in connectionString');
  } else if (adapter instanceof MysqlAdapter) {
    check(MYSQL_RULES, driverOptions, '');
    check(MYSQL_URI_RULES, queryOf(driverOptions.uri), ' in uri');
  } else if (adapter instanceof SqliteAdapter && driverOptions.fileMustExist === false) {
    // It is the driver's default, but passed on it would make an empty file for a tenant whose own is gone.
    const { fileMustExist: _, ...others } = driverOptions;
    return others;
  }
  return driverOptions;
}

function queryOf(url: unknown): DriverOptions {
  const query = typeof url === 'string' ? /\?([^#]*)/.exec(url)?.[1] : undefined;
  return Object.fromEntries(new URLSearchParams(query));
}
