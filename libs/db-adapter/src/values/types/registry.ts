import type { ColumnType, Dialect, ValueType } from '@tenon/dialect';
import type { Codec } from '../codec';
import type { IntegerForm } from '../numbers';
import { arrayType } from './array';
import { BIGINT } from './bigint';
import { BINARY } from './binary';
import { BIT } from './bit';
import { BOOLEAN } from './boolean';
import { CHAR } from './char';
import type { DataType } from './data-type';
import { DATE } from './date';
import { DECIMAL } from './decimal';
import { DOUBLE } from './double';
import { ENUM } from './enum';
import { FLOAT } from './float';
import { INTEGER } from './integer';
import { JSON_DOCUMENT } from './json';
import { OTHER } from './other';
import { SMALLINT } from './smallint';
import { TEXT } from './text';
import { TIME } from './time';
import { TIMESTAMP } from './timestamp';
import { UUID } from './uuid';
import { VARCHAR } from './varchar';

/** The types that have a name on every engine. The dialects map their native types to these names. */
const PORTABLE_TYPES: Readonly<Record<ColumnType, DataType>> = {
  boolean: BOOLEAN,
  smallint: SMALLINT,
  integer: INTEGER,
  bigint: BIGINT,
  decimal: DECIMAL,
  float: FLOAT,
  double: DOUBLE,
  char: CHAR,
  varchar: VARCHAR,
  text: TEXT,
  uuid: UUID,
  enum: ENUM,
  date: DATE,
  time: TIME,
  timestamp: TIMESTAMP,
  json: JSON_DOCUMENT,
  binary: BINARY,
  array: arrayType(dataTypeOf),
  other: OTHER,
};

/** Types for columns that the dialect reports as `other`, by the engine's own name for them. The first match wins. */
export const NATIVE_TYPES: [nativeType: RegExp, type: DataType][] = [[/^bit\b/i, BIT]];

export function dataTypeOf({ type, nativeType }: ValueType): DataType {
  if (type !== 'other' || nativeType === undefined) return PORTABLE_TYPES[type];
  return NATIVE_TYPES.find(([pattern]) => pattern.test(nativeType))?.[1] ?? OTHER;
}

export function codecFor(column: ValueType, dialect: Dialect, integers?: IntegerForm): Codec {
  return dataTypeOf(column).codec(column, dialect, integers);
}
