import type { ColumnType } from '@tenon/dialect';
import type { FieldPacket } from 'mysql2';
import type { ResultColumn } from '../adapter';

const [TINY, VECTOR, BLOB, GEOMETRY] = [1, 242, 252, 255];
const BINARY_CHARSET = 63;

const TYPES: Readonly<Record<number, ColumnType>> = {
  0: 'decimal',
  1: 'smallint',
  2: 'smallint',
  3: 'integer',
  4: 'float',
  5: 'double',
  6: 'other',
  7: 'timestamp',
  8: 'bigint',
  9: 'integer',
  10: 'date',
  11: 'time',
  12: 'timestamp',
  13: 'smallint',
  14: 'date',
  245: 'json',
  246: 'decimal',
};

export function columnOf({
  name,
  columnType = 0,
  columnLength,
  characterSet,
  extendedFormat,
}: FieldPacket): ResultColumn {
  if (extendedFormat === 'json') return { name, type: 'json' };
  if (columnType === TINY && columnLength === 1) return { name, type: 'boolean' };
  return { name, type: TYPES[columnType] ?? (characterSet === BINARY_CHARSET ? 'binary' : 'text') };
}

/** mysql2 would parse these into objects that cannot be written back. It picks its parsers after this has run. */
export function keepAsBytes(fields: FieldPacket[] | undefined): void {
  for (const field of fields ?? [])
    if (field.columnType === GEOMETRY || field.columnType === VECTOR) field.columnType = BLOB;
}
