import type { ColumnType } from '@tenon/dialect';
import type { FieldPacket } from 'mysql2';
import type { ResultColumn } from '../base/adapter';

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

/** Goes before a name that mysql2 would refuse. No real name can hold it. */
const DISGUISE = '\0';

export function columnOf(field: FieldPacket): ResultColumn {
  const { columnType = 0, columnLength, characterSet, extendedFormat } = field;
  const name = field.name.startsWith(DISGUISE) ? field.name.slice(1) : field.name;
  if (extendedFormat === 'json') return { name, type: 'json' };
  if (columnType === TINY && columnLength === 1) return { name, type: 'boolean' };
  return { name, type: TYPES[columnType] ?? (characterSet === BINARY_CHARSET ? 'binary' : 'text') };
}

/**
 * Runs before mysql2 picks its parsers. It would turn geometry and vectors into objects that cannot be written back,
 * and hang up on a column called `__proto__`, although rows are arrays.
 */
export function adjustFields(fields: FieldPacket[] | undefined): void {
  for (const field of fields ?? []) {
    if (field.columnType === GEOMETRY || field.columnType === VECTOR) field.columnType = BLOB;
    if (field.name.startsWith('__')) field.name = DISGUISE + field.name;
  }
}
