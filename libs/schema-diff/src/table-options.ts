import { CanonicalForm, type Dialect, type Table, type TableOptions } from '@tenon/dialect';
import type { Pair } from './compare-schemas';

export function differingOptions(
  from: TableOptions,
  to: TableOptions,
  canonical: CanonicalForm,
): (keyof TableOptions)[] {
  return (Object.keys({ ...from, ...to }) as (keyof TableOptions)[]).filter(
    (name) => canonical.options({ [name]: from[name] }) !== canonical.options({ [name]: to[name] }),
  );
}

/** Each option that differs, with the statement that sets it. The statement is omitted if it could lose rows. */
export function optionChanges(
  { from, to }: Pair<Table>,
  dialect: Dialect,
): [option: string, sql: string | undefined][] {
  const { options = {} } = to;
  return differingOptions(from.options ?? {}, options, new CanonicalForm(dialect.engine)).map((name) => [
    name,
    dialect.ddl.setTableOption(to.name, name, options),
  ]);
}
