import type { Dialect } from './base/dialect';
import { MysqlDialect } from './mysql/mysql-dialect';
import { PostgresDialect } from './postgres/postgres-dialect';
import { SqliteDialect } from './sqlite/sqlite-dialect';

const DIALECTS = new Map<string, new () => Dialect>([
  ['postgres', PostgresDialect],
  ['postgresql', PostgresDialect],
  ['mysql', MysqlDialect],
  ['mariadb', MysqlDialect],
  ['sqlite', SqliteDialect],
]);

/** What can mark a migration's file as one engine's. */
export const VARIANTS: readonly string[] = [...DIALECTS.keys()];

/** The dialect of that name, or else the one whose tools wrote the dump. */
export function dialectOfDump(dump: string, variant: string | undefined): Dialect | undefined {
  return [...DIALECTS]
    .map(([name, Class]) => ({ name, dialect: new Class() }))
    .find(({ name, dialect }) => (variant === undefined ? dialect.migrations.recognizes(dump) : name === variant))
    ?.dialect;
}
