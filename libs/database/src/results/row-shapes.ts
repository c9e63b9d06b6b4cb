import { type Batch, codecFor, type ResultColumn, type Settings } from '@tenon/db-adapter';
import type { Dialect } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';

/** `assoc` and `obj` both give objects, `num` gives arrays, and `both` objects keyed by name and by position. */
export type FetchMode = 'assoc' | 'num' | 'both' | 'obj';
export type Row = Record<string, unknown>;
export type RowIn<Mode extends FetchMode, T = Row> = Mode extends 'num'
  ? unknown[]
  : Mode extends 'both'
    ? T & Record<number, unknown>
    : T;

export interface DecodedRows {
  readonly columns: readonly string[];
  readonly rows: unknown[][];
}

const MODES: readonly FetchMode[] = ['assoc', 'num', 'both', 'obj'];

export function checkMode(mode: FetchMode): FetchMode {
  if (MODES.includes(mode)) return mode;
  throw invalidQuery(`A fetch mode is one of: ${MODES.join(', ')}.`);
}

/** Decodes the batch's rows in place. */
export function decodeRows(
  batch: Batch,
  dialect: Dialect,
  { castOnHydrate, columnCase }: Pick<Settings, 'castOnHydrate' | 'columnCase'>,
): DecodedRows {
  const { columns, rows } = batch;
  for (const [at, column] of columns.entries()) {
    const decode = castOnHydrate ? codecFor(column, dialect).decode : asText(column, dialect);
    for (const row of rows) if (row[at] !== null) row[at] = decode(row[at]);
  }
  const cased = (name: string): string =>
    columnCase === 'natural' ? name : columnCase === 'lower' ? name.toLowerCase() : name.toUpperCase();
  return { columns: columns.map(({ name }) => cased(name)), rows };
}

function asText(column: ResultColumn, dialect: Dialect): (wire: unknown) => unknown {
  const { decode } = codecFor(column, dialect);
  return (wire) =>
    Buffer.isBuffer(wire) ? wire : String(column.type === 'float' && typeof wire === 'number' ? decode(wire) : wire);
}

export function shaper(columns: readonly string[], mode: FetchMode = 'assoc'): (row: unknown[]) => unknown {
  if (mode === 'num') return (row) => row;
  // Copying a template gives every row one shape, and makes a column named `__proto__` a property like any other.
  const template: Record<string, unknown> = Object.fromEntries(columns.map((name) => [name, null]));
  return (row) => {
    const object = { ...template };
    for (let at = 0; at < columns.length; at++) object[columns[at]!] = row[at];
    return mode === 'both' ? Object.assign(object, row) : object;
  };
}
