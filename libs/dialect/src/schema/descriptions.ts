import type { Column, Index, IndexPart, Table } from './schema-model';

type Present<T> = { [Key in keyof T]?: Exclude<T[Key], null | undefined | false> };

/** Drops the fields that are null, false or empty, so that a description is unchanged by a round trip through JSON. */
export function present<const T extends object>(fields: T): Present<T> {
  const says = (value: unknown): boolean =>
    value != null && value !== false && value !== '' && !(Array.isArray(value) && value.length === 0);
  const said: Partial<T> = {};
  for (const key in fields) if (says(fields[key])) said[key] = fields[key];
  return said as Present<T>;
}

/** Sorts by UTF-16 code unit, so that the order does not depend on a locale or a collation. */
export function sortedByName<T extends { readonly name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
}

/** Sorts rows into groups once, and hands out a group by its key. */
export function grouped<Row, Key>(rows: readonly Row[], keyOf: (row: Row) => Key): (key: Key) => Row[] {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return (key) => groups.get(key) ?? [];
}

export function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

export function indexKeys(parts: readonly IndexPart[]): Pick<Index, 'columns' | 'parts'> {
  const plain = parts.every((part) => part.column !== undefined && Object.keys(part).length === 1);
  return { columns: parts.map((part) => part.column ?? part.expression!), ...(!plain && { parts }) };
}

/** Marks the key's columns, and puts the lists in an order that does not depend on the table's history. */
export function assembleTable({ name, primaryKey, columns, indexes, references, checks, options }: Table): Table {
  const inColumnOrder = columns.map((column) => column.name).filter((column) => primaryKey.includes(column));
  const keyed = (column: Column): Column => {
    const keyPosition = primaryKey.indexOf(column.name) + 1;
    if (keyPosition === 0) return column;
    return { ...column, primary: true, nullable: false, ...(!sameList(inColumnOrder, primaryKey) && { keyPosition }) };
  };
  return {
    name,
    primaryKey,
    columns: columns.map(keyed),
    indexes: sortedByName(indexes),
    references: sortedByName(references),
    checks: sortedByName(checks),
    options,
  };
}
