import { type CompiledSql, type Conflict, expr, type Insert, type Parameter } from '@tenon/dialect';
import type { Field, Mapping } from '@tenon/model-mapping';
import type { RowParams } from './row-checks';

interface Row {
  readonly params: RowParams;
}

/** Rows that go in with one statement. */
export interface InsertBatch<R extends Row> {
  readonly mapping: Mapping;
  readonly fields: readonly Field[];
  readonly rows: readonly R[];
}

/** The text and bytes bound to one INSERT. MySQL hangs up on a packet above 16 MiB, and a character may take 3 bytes. */
const MAX_INSERT_BYTES = 2 * 1024 * 1024;

/** The most rows of a statement whose plan is worth keeping. */
const MAX_ROWS_IN_CACHED_PLAN = 16;

/** @param fillsNulls A column that would be NULL anyway may be written as NULL, so that more rows are alike. */
export function insertBatches<R extends Row>(
  mapping: Mapping,
  rows: readonly R[],
  fillsNulls: boolean,
): InsertBatch<R>[] {
  const batches: InsertBatch<R>[] = [];
  for (const same of rows.length === 1 ? [rows] : groupAlike(mapping, rows, fillsNulls)) {
    const fields = mapping.fields.filter(({ index }) => same.some(({ params }) => params[index] !== undefined));
    for (const part of withinLimits(mapping, fields, same)) batches.push({ mapping, fields, rows: part });
  }
  return batches;
}

function groupAlike<R extends Row>(mapping: Mapping, rows: readonly R[], fillsNulls: boolean): (readonly R[])[] {
  const distinguishing = mapping.fields.filter((field) => !(fillsNulls && field.defaultsToNull));
  const first = rows[0]?.params;
  if (rows.every(({ params }) => leaveOutTheSame(distinguishing, params, first!))) return first ? [rows] : [];
  const alike = new Map<string, R[]>();
  for (const row of rows) {
    const pattern = distinguishing.map(({ index }) => (row.params[index] === undefined ? 0 : 1)).join('');
    if (!alike.get(pattern)?.push(row)) alike.set(pattern, [row]);
  }
  // A number that the server gives out could be one that a later row brings along.
  const identity = mapping.fields.find(({ column }) => column.autoIncrement)?.index ?? -1;
  const isNumbered = ([row]: R[]): number => Number(row!.params[identity] === undefined);
  return [...alike.values()].sort((a, b) => isNumbered(a) - isNumbered(b));
}

function leaveOutTheSame(fields: readonly Field[], a: RowParams, b: RowParams): boolean {
  for (const { index } of fields) if ((a[index] === undefined) !== (b[index] === undefined)) return false;
  return true;
}

function withinLimits<R extends Row>(mapping: Mapping, fields: readonly Field[], rows: readonly R[]): (readonly R[])[] {
  if (rows.length === 1) return [rows];
  const fitting = Math.floor(mapping.dialect.capabilities.maxParameters / fields.length);
  const most = fields.length === 0 ? 1 : rows.length > fitting && arrayTypes(mapping, fields) ? Infinity : fitting;
  const parts: (readonly R[])[] = [];
  let [from, size] = [0, 0];
  for (let at = 0; at < rows.length; at++) {
    const rowSize = sizeOf(rows[at]!.params);
    if (at > from && (at - from >= most || size + rowSize > MAX_INSERT_BYTES)) {
      parts.push(rows.slice(from, at));
      [from, size] = [at, 0];
    }
    size += rowSize;
  }
  parts.push(rows.slice(from));
  return parts;
}

function sizeOf(params: RowParams): number {
  let size = 0;
  for (const value of params) size += typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 8;
  return size;
}

/** Only the database's own word for a column's type is good enough to cast to. */
function arrayTypes({ dialect, description }: Mapping, fields: readonly Field[]): string[] | undefined {
  const types = fields.map(({ column }) => dialect.arrayTypeOf(column));
  return description.introspected && types.every((type) => type !== undefined) ? types : undefined;
}

export interface InsertClauses {
  readonly returning?: readonly Field[] | undefined;
  /** Hidden columns to return after the fields. */
  readonly rowId?: readonly string[] | undefined;
  readonly conflict?: Conflict | undefined;
}

export function insertStatement(
  { mapping, fields, rows }: InsertBatch<Row>,
  { returning, rowId = [], conflict }: InsertClauses,
): [CompiledSql, Parameter[]] {
  const types = rows.length > 1 ? arrayTypes(mapping, fields) : undefined;
  const slots = types ? byColumn(fields, rows) : byRow(fields, rows);

  const build = (): Insert => ({
    kind: 'insert',
    table: mapping.table,
    columns: fields.map(({ column }) => column.name),
    source: types
      ? { kind: 'columnArrays', arrays: types.map((arrayType, at) => ({ values: expr.slot(at), arrayType })) }
      : { kind: 'rows', rows: rows.map((_, row) => fields.map((_field, at) => expr.slot(row * fields.length + at))) },
    conflict,
    returning: returning?.map(({ column }) => column.name).concat(rowId),
  });
  if (conflict || rowId.length > 0 || (!types && rows.length > MAX_ROWS_IN_CACHED_PLAN))
    return [mapping.dialect.compile(build()), slots];
  return [
    mapping.plan(`insert ${types ? 'many' : rows.length} ${indexesOf(fields)} ${indexesOf(returning ?? [])}`, build),
    slots,
  ];
}

const byColumn = (fields: readonly Field[], rows: readonly Row[]): Parameter[] =>
  fields.map(({ index }) => rows.map(({ params }) => params[index] ?? null));

function byRow(fields: readonly Field[], rows: readonly Row[]): Parameter[] {
  const slots = new Array<Parameter>(fields.length * rows.length).fill(null);
  let at = 0;
  for (const { params } of rows) for (const { index } of fields) slots[at++] = params[index] ?? null;
  return slots;
}

export function indexesOf(fields: readonly Field[]): string {
  let text = '';
  for (const { index } of fields) text += `${index},`;
  return text;
}
