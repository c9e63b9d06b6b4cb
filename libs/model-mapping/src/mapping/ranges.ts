import type { Parameter } from '@tenon/dialect';
import type { Field } from './field';
import type { Mapping } from './mapping';

const BITS: Readonly<Record<string, number>> = { smallint: 16, integer: 32, bigint: 64 };

/** 1 if an integer is too large for its column, -1 if it is too small, else 0. */
export function overflow({ dialect }: Mapping, { column, defaultKnown }: Field, value: Parameter): -1 | 0 | 1 {
  if (typeof value !== 'bigint' && (typeof value !== 'number' || (value >= 0 && value < 32_768))) return 0;
  const declared = BITS[column.type];
  if (declared === undefined) return 0;
  // An engine that checks no types holds 64 bits in any column, and a type written by hand may be only a guess.
  const bits = defaultKnown && dialect.capabilities.exactDecimals ? declared : 64;
  const span = 2 ** (column.unsigned ? bits : bits - 1);
  if (value >= span) return 1;
  return value < (column.unsigned ? 0 : -span) ? -1 : 0;
}

/** False for a value that no row can have. PostgreSQL would fail the statement rather than find nothing. */
export function canHold(mapping: Mapping, field: Field, value: Parameter): boolean {
  const { type, values } = field.column;
  return type === 'enum' && values ? values.includes(value as string) : overflow(mapping, field, value) === 0;
}
