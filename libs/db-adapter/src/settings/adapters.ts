import type { Adapter } from '../base/adapter';
import { MysqlAdapter } from '../mysql/mysql-adapter';
import { PostgresAdapter } from '../postgres/postgres-adapter';
import { SqliteAdapter } from '../sqlite/sqlite-adapter';

/** The built-in adapters, under every name that an option or a URL's scheme may give them. */
export const ADAPTERS: ReadonlyMap<string, new () => Adapter> = new Map<string, new () => Adapter>([
  ...['postgres', 'postgresql', 'pgsql', 'pg'].map((name) => [name, PostgresAdapter] as const),
  ...['mysql', 'mariadb', 'mysql2', 'mysqli'].map((name) => [name, MysqlAdapter] as const),
  ...['sqlite', 'sqlite3', 'better-sqlite3'].map((name) => [name, SqliteAdapter] as const),
]);
