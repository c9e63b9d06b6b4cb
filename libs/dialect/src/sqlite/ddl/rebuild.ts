import type { StoredObject } from '../../base/catalog';
import type { DdlContext, DdlPlan } from '../../base/ddl';
import type { Dialect } from '../../base/dialect';
import { neverReusesIds } from '../catalog/sqlite-columns';
import { folded } from '../catalog/sqlite-constraints';
import { parseTable, type TableSyntax } from '../catalog/table-syntax';
import { childrenFinder, circularReferences, parentsFirst } from './table-family';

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

  const circles =
    foreignKeys === 'off'
      ? []
      : family.map((member, at) => prepareCircularReferences(member, family, `${at}`, qualifier, dialect));
  const remade =
    foreignKeys === 'off'
      ? undefined
      : prepareCircularReferences({ ...table, sql: create }, family, 'new', qualifier, dialect);

  const defers = foreignKeys === 'immediate';
  const statements = [
    ...(defers ? ['PRAGMA defer_foreign_keys = ON'] : []),
    ...triggers.map(({ name }) => `DROP TRIGGER ${inSchema(name)}`),
    ...moves.flatMap(({ save }) => save),
    ...circles.flatMap(({ index, cut }) => [...index, ...cut]),
    ...family
      .slice(1)
      .reverse()
      .map(({ name }) => `DELETE FROM ${inSchema(name)}`),
    `DROP TABLE ${inSchema(table.name)}`,
    create,
    ...attached('index', [table])
      .filter(({ name }) => !droppedIndexes.includes(name))
      .map(again),
    ...(remade?.index ?? []),
    ...moves.flatMap(({ restore }) => restore),
    ...[remade, ...circles.slice(1)].flatMap((circle) => circle?.unindex ?? []),
    ...triggers.map(again),
  ];
  // Turning it off also forgets the violations that deferred keys have pending. The commit turns it off in any case.
  const mayHavePending = objects.some(({ sql }) => /INITIALLY\s+DEFERRED/i.test(sql));
  return { statements, cleanUp: defers && !mayHavePending ? 'PRAGMA defer_foreign_keys = OFF' : undefined };
}

/**
 * Where rows refer to each other in a circle, each one that is deleted or put back makes SQLite search for its children,
 * which takes an index. A long chain of cascades would also pass the limit on recursion, unless its links are cut first.
 */
function prepareCircularReferences(
  member: StoredObject,
  family: readonly StoredObject[],
  tag: string,
  qualifier: string,
  dialect: Dialect,
): Record<'index' | 'cut' | 'unindex', string[]> {
  const references = circularReferences(member, family);
  const table = dialect.quote(member.name);
  const indexName = (at: number): string => `${qualifier}tenon_rebuild_${tag}_${at}`;
  const list = (columns: readonly string[]): string => columns.map((column) => dialect.quote(column)).join(', ');
  const links = references
    .filter(
      ({ onDelete, referencedTable }) => onDelete === 'CASCADE' && folded(referencedTable) === folded(member.name),
    )
    .flatMap(({ columns }) => columns.filter((column) => writtenColumns(parseTable(member.sql)).includes(column)));
  return {
    index: references.map(({ columns }, at) => `CREATE INDEX ${indexName(at)} ON ${table} (${list(columns)})`),
    cut: links.map((column) => `UPDATE OR IGNORE ${qualifier}${table} SET ${dialect.quote(column)} = NULL`),
    unindex: references.map((_reference, at) => `DROP INDEX ${indexName(at)}`),
  };
}

function writtenColumns({ columns }: TableSyntax): string[] {
  const written = columns.filter(({ clauses }) => !clauses.some(({ kind }) => kind === 'GENERATED' || kind === 'AS'));
  return written.map(({ name }) => name);
}

/** The row id comes first: where a column is another name for it, the later of the two counts. */
function carriedColumns(from: TableSyntax, to: TableSyntax): string[] {
  const names = [...from.columns, ...to.columns].map(({ name }) => folded(name));
  const rowId = /ROWID/i.test(to.tail)
    ? []
    : ['rowid', '_rowid_', 'oid'].filter((name) => !names.includes(name)).slice(0, 1);
  return [...rowId, ...writtenColumns(to).filter((name) => from.columns.some((old) => old.name === name))];
}
