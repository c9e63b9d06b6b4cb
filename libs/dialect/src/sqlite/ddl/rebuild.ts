import type { StoredObject } from '../../base/catalog';
import type { DdlContext, DdlPlan } from '../../base/ddl';
import type { Dialect } from '../../base/dialect';
import { neverReusesIds } from '../catalog/sqlite-columns';
import { folded } from '../catalog/sqlite-constraints';
import { parseTable, type TableSyntax } from '../catalog/table-syntax';
import { childrenFinder, circularReferences, parentsFirst } from './table-family';

/**
 * Replaces a table with the one that `create` makes. It copies the rows to a temporary table, drops the table, creates
 * it again and copies the rows back. Nothing is renamed, so SQLite never rewrites the views, triggers and foreign keys
 * that name the table.
 *
 * Foreign keys cannot be turned off inside a transaction, and while they are on, dropping a table runs the ON DELETE
 * actions of its children. In that case the rows of all its descendants are copied out and back too. Their triggers are
 * dropped first and recreated afterwards.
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
    // OR ABORT overrides any ON CONFLICT clause that would silently drop rows.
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
  // Turning defer_foreign_keys off would also discard the pending violations of deferred keys. So if there may be any,
  // it stays on until the commit, which always turns it off.
  const mayHavePending = objects.some(({ sql }) => /INITIALLY\s+DEFERRED/i.test(sql));
  return { statements, cleanUp: defers && !mayHavePending ? 'PRAGMA defer_foreign_keys = OFF' : undefined };
}

/**
 * Prepares a table whose foreign keys form a cycle. SQLite searches for the children of each row that is deleted or
 * copied back, so those keys get temporary indexes. Keys that cascade within the table are first set to NULL, because a
 * long chain of cascades would exceed the recursion limit.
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

/** The columns to copy. The row id comes first, because if a column is an alias of it, the later of the two wins. */
function carriedColumns(from: TableSyntax, to: TableSyntax): string[] {
  const names = [...from.columns, ...to.columns].map(({ name }) => folded(name));
  const rowId = /ROWID/i.test(to.tail)
    ? []
    : ['rowid', '_rowid_', 'oid'].filter((name) => !names.includes(name)).slice(0, 1);
  return [...rowId, ...writtenColumns(to).filter((name) => from.columns.some((old) => old.name === name))];
}
