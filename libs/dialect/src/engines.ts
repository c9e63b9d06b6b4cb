import type { Dialect } from './base/dialect';
import type { Explainer } from './base/explainer';
import { MysqlDialect } from './mysql/mysql-dialect';
import { PostgresDialect } from './postgres/postgres-dialect';
import type { Engine } from './schema/schema-model';
import { SqliteDialect } from './sqlite/sqlite-dialect';

/** Every engine: a dialect that has no server, and the names that mark a migration's file as the engine's. */
const REGISTRY: Readonly<Record<Engine, { dialect: Dialect; variants: readonly string[] }>> = {
  postgres: { dialect: new PostgresDialect(), variants: ['postgres', 'postgresql'] },
  mysql: { dialect: new MysqlDialect(), variants: ['mysql', 'mariadb'] },
  sqlite: { dialect: new SqliteDialect(), variants: ['sqlite'] },
};

export const ENGINES: readonly Engine[] = Object.keys(REGISTRY) as Engine[];

/** The names that can mark a migration's file as one engine's. */
export const VARIANTS: readonly string[] = Object.values(REGISTRY).flatMap(({ variants }) => variants);

/** For code that has only an engine's name, as from a snapshot. The dialect is shared: never connect or change it. */
export const dialectOf = (engine: Engine): Dialect => REGISTRY[engine].dialect;

export const explainerOf = (engine: Engine): Explainer => dialectOf(engine).explainer;

/** The dialect that `variant` names. Without one, the dialect of the engine whose tools wrote the dump. */
export function dialectOfDump(dump: string, variant: string | undefined): Dialect | undefined {
  return Object.values(REGISTRY).find(({ dialect, variants }) =>
    variant === undefined ? dialect.migrations.recognizes(dump) : variants.includes(variant),
  )?.dialect;
}
