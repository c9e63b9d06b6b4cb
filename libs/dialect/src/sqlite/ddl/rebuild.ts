import type { Dialect } from '../../dialect';
import type { StoredObject } from '../../schema/catalog';
import type { DdlContext, DdlPlan } from '../../schema/ddl/ddl';
import { grouped } from '../../schema/descriptions';
import { neverReusesIds } from '../catalog/sqlite-columns';
import { constraintsOf, folded } from '../catalog/sqlite-constraints';
import { parseTable, type TableSyntax } from '../catalog/table-syntax';

/** Finds the tables that have a foreign key to a given one, other than that one itself. */
export function childrenFinder(objects: readonly StoredObject[]): (parent: string) => StoredObject[] {
  const edges = objects
    .filter(({ kind, sql }) => kind === 'table' && /REFERENCES/i.test(sql))
    .flatMap((child) => {
      const references = [...constraintsOf(child.name, parseTable(child.sql)).references.values()];
      const parents = new Set(references.map((reference) => folded(reference.referencedTable)));
      return [...parents].filter((parent) => parent !== folded(child.name)).map((parent) => ({ parent, child }));
    });
  const edgesTo = grouped(edges, (edge) => edge.parent);
  return (parent) => edgesTo(folded(parent)).map((edge) => edge.child);
}

/**
 * Replaces a table by one made with `create`: sets its rows aside, drops it, makes it again and puts them back. Nothing
 * is renamed, so the views, triggers and foreign keys that name the table are never rewritten.
 *
 * While foreign keys are on, as they must stay inside a transaction, dropping a table deletes its rows and so acts on
 * its children. Then every table below it is set aside and put back too, with its triggers out of the way.
 */
export function rebuild(
  table: StoredObject,
  create: string,
  droppedIndexes: readonly string[],
  context: DdlContext,
  dialect: Dialect,
): DdlPlan {
  const { objects, foreignKeys } = context.stored!;
  const qualifier = dialect.qualifier(context.namespace ?? 'main');
  const inSchema = (name: string): string => qualifier + dialect.quote(name);
  const family = foreignKeys === 'off' ? [table] : parentsFirst(table, childrenFinder(objects));
  const attached = (kind: string, tables: readonly StoredObject[]): StoredObject[] =>
    objects.filter(
      (object) => object.kind === kind && tables.some(({ name }) => folded(name) === folded(object.table)),
    );
  const again = ({ sql }: StoredObject): string =>
    sql.replace(/^CREATE (?:UNIQUE )?\w+ /, (start) => start + qualifier);
  const triggers = attached('trigger', family);
  const [before, after] = [parseTable(table.sql), parseTable(create)];

  const moves = family.map((member, at) => {
    const from = member === table ? before : parseTable(member.sql);
    const columns = carriedColumns(from, member === table ? after : from).map((name) => dialect.quote(name));
    const aside = `temp.tenon_rebuild_${at}`;
    // Columns without a type hold each value exactly as it is.
    const save = [
      `CREATE TABLE ${aside} (${columns.map((_name, place) => `c${place}`).join(', ')})`,
      `INSERT INTO ${aside} SELECT ${columns.join(', ')} FROM ${inSchema(member.name)}`,
    ];
    // OR ABORT overrides an ON CONFLICT clause that would drop rows without a word.
    const restore = [
      `INSERT OR ABORT INTO ${inSchema(member.name)} (${columns.join(', ')}) SELECT * FROM ${aside}`,
      `DROP TABLE ${aside}`,
    ];
    return { save, restore };
  });
  if (neverReusesIds(before) && neverReusesIds(after)) {
    const row = `${qualifier}sqlite_sequence WHERE name = ${dialect.ddl.string(table.name)}`;
    const aside = 'temp.tenon_rebuild_sequence';
    const restore = [
      `DELETE FROM ${row}`,
      `INSERT INTO ${qualifier}sqlite_sequence SELECT * FROM ${aside}`,
      `DROP TABLE ${aside}`,
    ];
    moves.unshift({ save: [`CREATE TABLE ${aside} AS SELECT * FROM ${row}`], restore });
  }

  const defers = foreignKeys === 'immediate';
  const statements = [
    ...(defers ? ['PRAGMA defer_foreign_keys = ON'] : []),
    ...triggers.map(({ name }) => `DROP TRIGGER ${inSchema(name)}`),
    ...moves.flatMap(({ save }) => save),
    ...family
      .slice(1)
      .reverse()
      .map(({ name }) => `DELETE FROM ${inSchema(name)}`),
    `DROP TABLE ${inSchema(table.name)}`,
    create,
    ...attached('index', [table])
      .filter(({ name }) => !droppedIndexes.includes(name))
      .map(again),
    ...moves.flatMap(({ restore }) => restore),
    ...triggers.map(again),
  ];
  // Turning it off also forgets the violations that deferred keys have pending. The commit turns it off in any case.
  const mayHavePending = objects.some(({ sql }) => /INITIALLY\s+DEFERRED/i.test(sql));
  return { statements, cleanUp: defers && !mayHavePending ? 'PRAGMA defer_foreign_keys = OFF' : undefined };
}

/** In this order no row is ever looked for among children that are there, which could take quadratic time. */
function parentsFirst(root: StoredObject, childrenOf: (parent: string) => StoredObject[]): StoredObject[] {
  const seen = new Set<StoredObject>();
  const order: StoredObject[] = [];
  const visit = (table: StoredObject): void => {
    if (seen.has(table)) return;
    seen.add(table);
    childrenOf(table.name).forEach(visit);
    order.unshift(table);
  };
  visit(root);
  return order;
}

/** The row id comes first: where a column is another name for it, the later of the two counts. */
function carriedColumns(from: TableSyntax, to: TableSyntax): string[] {
  const names = [...from.columns, ...to.columns].map(({ name }) => folded(name));
  const rowId = /ROWID/i.test(to.tail)
    ? []
    : ['rowid', '_rowid_', 'oid'].filter((name) => !names.includes(name)).slice(0, 1);
  const written = to.columns.filter(
    ({ clauses }) => !clauses.some(({ kind }) => kind === 'GENERATED' || kind === 'AS'),
  );
  return [...rowId, ...written.map(({ name }) => name).filter((name) => from.columns.some((old) => old.name === name))];
}
