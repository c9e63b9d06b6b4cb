import { type Column, type Reference, sameList, type SchemaSnapshot, type Table } from '@tenon/dialect';
import { compareSchemas, type TableChanges } from './compare-schemas';
import { type Key, mentionsAny, namesOf, inDependencyOrder, uses } from './keys';
import { lossOf } from './widening';

export const tableLoss = ({ name }: Table): string => `table ${name} is dropped`;

/** Each column that may lose values, with what happens to it. */
export function columnLosses({ from: table, columns }: TableChanges): Map<string, string> {
  const losses = [
    ...columns.removed.map(({ name, generated }) => [name, generated ? undefined : 'is dropped'] as const),
    ...columns.changed.map((pair) => [pair.from.name, lossOf(pair)] as const),
  ];
  return new Map(losses.flatMap(([name, loss]) => (loss ? [[name, `${table.name}.${name} ${loss}`]] : [])));
}

/**
 * The schema closest to `to` that can be reached without losing data. Whatever would be dropped or narrowed stays as it
 * is, with its keys. Changes that rely on such a column's new type are left out too.
 */
export function withoutLosses(from: SchemaSnapshot, to: SchemaSnapshot): { target: SchemaSnapshot; losses: string[] } {
  const { tables, views } = compareSchemas(from, to);
  const held = new Map(tables.changed.map((changes) => [changes.from.name, columnLosses(changes)]));
  const losses = [...tables.removed.map(tableLoss), ...[...held.values()].flatMap((each) => [...each.values()])];
  if (losses.length === 0) return { target: to, losses };

  const kept = [
    ...to.tables.map((table) => {
      const changes = tables.changed.find((each) => each.to === table);
      return changes ? withColumnsUnchanged(changes, [...held.get(table.name)!.keys()], from) : table;
    }),
    ...tables.removed,
  ];
  const sound = kept.map((table) => ({
    ...table,
    references: table.references.filter((key) => [from, to].some((side) => isValidAmong(side, table, key, kept))),
  }));

  // A view is left unchanged if it uses a table whose drop or column change was left out. So are the views built on it.
  const waiting = [
    ...namesOf(tables.removed),
    ...tables.changed.flatMap(({ from: { name }, columns }) =>
      columns.changed.some((pair) => held.get(name)!.has(pair.from.name)) ? name : [],
    ),
  ];
  const { engine } = from;
  const wanted = inDependencyOrder(to.views, (view, other) => mentionsAny(view.definition, [other.name], engine));
  const isNew = new Set([...views.added, ...views.changed.map((pair) => pair.to)]);
  const keptViews = wanted.flatMap((view) => {
    if (!isNew.has(view) || !(waiting.includes(view.name) || mentionsAny(view.definition, waiting, engine)))
      return view;
    waiting.push(view.name);
    return from.views.filter(({ name }) => name === view.name);
  });
  return { target: { ...to, tables: sound, views: keptViews }, losses };
}

function withColumnsUnchanged(changes: TableChanges, held: readonly string[], { engine }: SchemaSnapshot): Table {
  const { from, to } = changes;
  const narrowed = held.filter((name) => namesOf(to.columns).includes(name));
  const computed = namesOf(to.columns.filter(({ generated }) => mentionsAny(generated?.expression, narrowed, engine)));
  const waiting = [...narrowed, ...computed];
  const old = from.columns.filter(({ name }) => held.includes(name) || computed.includes(name));
  const columns = [...to.columns.filter(({ name }) => !waiting.includes(name)), ...old];
  const gone = namesOf([...from.columns, ...to.columns]).filter((name) => !namesOf(columns).includes(name));

  const keys = <T extends Key>(before: readonly T[], after: readonly T[]): T[] => {
    const ready = after.filter((key) => !uses(key, waiting, engine));
    const staying = before.filter((key) => uses(key, namesOf(old), engine) && !uses(key, gone, engine));
    return [...ready, ...staying.filter(({ name }) => !namesOf(ready).includes(name))];
  };
  const keyWaits = [...from.primaryKey, ...to.primaryKey].some((name) => [...held, ...waiting].includes(name));
  const primaryKey = keyWaits ? from.primaryKey : to.primaryKey;
  // While the old primary key stays, its columns also keep their auto-increment and the like.
  const asKeyed = (column: Column): Column[] => {
    const before = from.columns.find(({ name }) => name === column.name);
    if (!keyWaits || !changes.primaryKeyDiffers) return [column];
    return before?.primary ? [before] : [{ ...column, primary: false, autoIncrement: !!before?.autoIncrement }];
  };
  return {
    ...to,
    primaryKey,
    columns: columns.flatMap(asKeyed),
    indexes: keys(from.indexes, to.indexes),
    references: keys(from.references, to.references),
    checks: keys(from.checks, to.checks),
  };
}

/**
 * Whether a foreign key is valid among `tables`: both ends have the types that they have in `side`, and its target is
 * unique.
 */
function isValidAmong(side: SchemaSnapshot, child: Table, key: Reference, tables: readonly Table[]): boolean {
  if (key.referencedSchema !== undefined) return true;
  const find = (among: readonly Table[], wanted: string): Table | undefined =>
    among.find(({ name }) => name === wanted);
  const ends = (among: readonly Table[]): string => {
    const typesIn = (table: string, names: readonly string[]): unknown[] =>
      names.map((wanted) => find(among, table)?.columns.find(({ name }) => name === wanted)?.nativeType);
    const parent = find(among, key.referencedTable);
    const uniques = [
      parent?.primaryKey ?? [],
      ...(parent?.indexes ?? []).flatMap((each) => (each.unique ? [each.columns] : [])),
    ];
    return JSON.stringify([
      typesIn(child.name, key.columns),
      typesIn(key.referencedTable, key.referencedColumns),
      uniques.some((columns) => sameList(columns.toSorted(), key.referencedColumns.toSorted())),
    ]);
  };
  return find(side.tables, child.name)?.references.includes(key) === true && ends(side.tables) === ends(tables);
}
