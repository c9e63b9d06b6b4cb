import { CanonicalForm, type Dialect, type Engine, type Table, type TableOptions } from '@tenon/dialect';
import type { Pair } from './compare-schemas';

type Setter = (table: string, to: TableOptions, dialect: Dialect) => string | undefined;

const SETTERS: Record<Engine, { readonly [Option in keyof TableOptions]?: Setter }> = {
  postgres: {
    comment: (table, { comment }, { ddl }) => `COMMENT ON TABLE ${table} IS ${comment ? ddl.string(comment) : 'NULL'}`,
    unlogged: (table, { unlogged }) => (unlogged ? undefined : `ALTER TABLE ${table} SET LOGGED`),
  },
  mysql: {
    comment: (table, { comment = '' }, { ddl }) => `ALTER TABLE ${table} COMMENT = ${ddl.string(comment)}`,
    collation: (table, { collation }, dialect) => `ALTER TABLE ${table} DEFAULT COLLATE ${dialect.quote(collation!)}`,
    engine: (table, { engine }) => (engine === 'InnoDB' ? `ALTER TABLE ${table} ENGINE = InnoDB` : undefined),
  },
  sqlite: {},
};

export function differingOptions(
  from: TableOptions,
  to: TableOptions,
  canonical: CanonicalForm,
): (keyof TableOptions)[] {
  return (Object.keys({ ...from, ...to }) as (keyof TableOptions)[]).filter(
    (name) => canonical.options({ [name]: from[name] }) !== canonical.options({ [name]: to[name] }),
  );
}

/** Each option that differs, with the statement that sets it. There is none where that would put the rows at risk. */
export function optionChanges(
  { from, to }: Pair<Table>,
  dialect: Dialect,
): [option: string, sql: string | undefined][] {
  const { options = {} } = to;
  return differingOptions(from.options ?? {}, options, new CanonicalForm(dialect.engine)).map((name) => [
    name,
    SETTERS[dialect.engine][name]?.(dialect.quote(to.name), options, dialect),
  ]);
}
