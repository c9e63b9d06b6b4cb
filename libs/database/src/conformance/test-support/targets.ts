import { type EngineName, isMariadb } from '@tenon/testing';
import type { ConnectionOptions } from 'tenon-orm';
import { type Capabilities, type Dialect, MysqlDialect, PostgresDialect, SqliteDialect } from 'tenon-orm/extend';
import { PlainAdapter } from './custom-adapter';
import { VintageDialect } from './custom-dialect';

/** The dialect's capabilities, and what the adapter and the database's place add to them. */
export interface Abilities extends Capabilities {
  readonly engine: EngineName;
  /** It is a process of its own, whose sessions can be listed and killed. */
  readonly server: boolean;
  /** More than one connection can reach the database. */
  readonly connections: boolean;
  readonly cursors: boolean;
  /** The adapter is Tenon's, with all of `Connection`'s optional members. */
  readonly builtIn: boolean;
}

export interface Target {
  readonly name: string;
  readonly can: Abilities;
  readonly options: () => ConnectionOptions;
}

function target(
  name: string,
  dialect: Dialect,
  options: Target['options'] = () => ({}),
  can: Partial<Abilities> = {},
): Target {
  const { engine, capabilities } = dialect;
  return {
    name,
    options,
    can: {
      ...capabilities,
      engine,
      server: engine !== 'sqlite',
      connections: true,
      cursors: true,
      builtIn: true,
      ...can,
    },
  };
}

const withoutReturning = () => new MysqlDialect({ capabilities: { returning: false } });

const MYSQL_TARGETS = isMariadb
  ? [
      target('mariadb', new MysqlDialect({ capabilities: { returning: true } })),
      target('mariadb without RETURNING', withoutReturning(), () => ({ dialect: withoutReturning() })),
    ]
  : [target('mysql', withoutReturning())];

export const TARGETS: readonly Target[] = [
  target('postgres', new PostgresDialect()),
  ...MYSQL_TARGETS,
  target('sqlite', new SqliteDialect()),
  target('sqlite in memory', new SqliteDialect(), () => ({ url: 'sqlite::memory:' }), { connections: false }),
  target('custom adapter', new PostgresDialect(), () => ({ adapter: PlainAdapter }), {
    cursors: false,
    builtIn: false,
  }),
  target('custom dialect', new VintageDialect(), () => ({ dialect: VintageDialect })),
];
