import {
  CanonicalForm,
  type Check,
  type Column,
  type Index,
  type Reference,
  sameList,
  type SchemaSnapshot,
  type Table,
  type View,
} from '@tenon/dialect';

export interface Pair<T> {
  readonly from: T;
  readonly to: T;
}

export interface Changes<T, Changed = Pair<T>> {
  readonly removed: readonly T[];
  readonly added: readonly T[];
  readonly changed: readonly Changed[];
}

export interface TableChanges extends Pair<Table> {
  readonly columns: Changes<Column>;
  readonly indexes: Changes<Index>;
  readonly references: Changes<Reference>;
  readonly checks: Changes<Check>;
  readonly primaryKeyDiffers: boolean;
  readonly optionsDiffer: boolean;
}

export interface SchemaChanges {
  readonly tables: Changes<Table, TableChanges>;
  readonly views: Changes<View>;
}

/** Finds all that makes the fingerprints of two schemas of one engine differ, and nothing else. */
export function compareSchemas(from: SchemaSnapshot, to: SchemaSnapshot): SchemaChanges {
  const canonical = new CanonicalForm(from.engine);
  const tables = compare(from.tables, to.tables, (table) => canonical.table(table));
  return {
    tables: { ...tables, changed: tables.changed.map((pair) => compareTables(pair, canonical)) },
    views: compare(from.views, to.views, (view) => canonical.view(view)),
  };
}

export function compareTables({ from, to }: Pair<Table>, canonical: CanonicalForm): TableChanges {
  return {
    from,
    to,
    // A change of primary key is reported for the table, and not again for each column.
    columns: compare(from.columns, to.columns, (column) => canonical.column({ ...column, primary: false })),
    indexes: compare(from.indexes, to.indexes, (index) => canonical.index(index)),
    references: compare(from.references, to.references, (reference) => canonical.reference(reference)),
    checks: compare(from.checks, to.checks, (check) => canonical.check(check)),
    primaryKeyDiffers: !sameList(from.primaryKey, to.primaryKey),
    optionsDiffer: canonical.options(from.options) !== canonical.options(to.options),
  };
}

/** Matches equal items first, because a generated name may belong to a different item in the other schema. */
function compare<T extends { readonly name: string }>(
  from: readonly T[],
  to: readonly T[],
  formOf: (item: T) => string,
): Changes<T> {
  const unequal = match(from, to, formOf);
  const { pairs, removed, added } = match(unequal.removed, unequal.added, ({ name }) => name);
  return { removed, added, changed: pairs };
}

export function match<T>(
  from: readonly T[],
  to: readonly T[],
  keyOf: (item: T) => string,
): { pairs: Pair<T>[]; removed: T[]; added: T[] } {
  const waiting = new Map<string, T[]>();
  for (const item of to) {
    const key = keyOf(item);
    waiting.set(key, [...(waiting.get(key) ?? []), item]);
  }
  const pairs: Pair<T>[] = [];
  const removed: T[] = [];
  for (const item of from) {
    const other = waiting.get(keyOf(item))?.shift();
    if (other) pairs.push({ from: item, to: other });
    else removed.push(item);
  }
  return { pairs, removed, added: [...waiting.values()].flat() };
}
