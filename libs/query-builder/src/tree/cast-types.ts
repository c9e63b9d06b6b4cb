import type { ColumnType, ValueType } from '@tenon/dialect';
import { didYouMean, invalidQuery, quoted } from '@tenon/errors';

const NAMES: Partial<Record<ColumnType, readonly string[]>> = {
  bigint: ['integer', 'int', 'smallint', 'bigint', 'signed'],
  decimal: ['decimal', 'numeric'],
  double: ['double', 'float', 'real'],
  text: ['text', 'varchar', 'char'],
  boolean: ['boolean'],
  date: ['date'],
  time: ['time'],
  timestamp: ['timestamp', 'datetime'],
};
const TYPES = new Map(
  Object.entries(NAMES).flatMap(([type, names]) => names.map((name) => [name, type as ColumnType])),
);

/** The lowest limit of any engine (MySQL's). */
export const MAX_DIGITS = 65;
export const MAX_SCALE = 30;

/** The type that a CAST names, with the numbers in parentheses after it. */
export function castType(name: string, sizes: readonly number[]): ValueType {
  const type = TYPES.get(String(name).toLowerCase());
  if (!type) {
    const hint = didYouMean(String(name), TYPES.keys()) || ` The types are ${[...TYPES.keys()].join(', ')}.`;
    throw invalidQuery(`Nothing can be cast to ${quoted(String(name))}.${hint}`);
  }
  const [size, scale = 0] = sizes;
  if (size === undefined) return { type };
  if (sizes.every(Number.isSafeInteger) && size > 0) {
    if (type === 'text' && sizes.length === 1) return { type: 'varchar', size };
    const fits = size <= MAX_DIGITS && scale >= 0 && scale <= Math.min(size, MAX_SCALE);
    if (type === 'decimal' && sizes.length <= 2 && fits) return { type, size, scale };
  }
  throw invalidQuery(
    `Text takes a length, as in varchar(20), and a decimal up to ${MAX_DIGITS} digits, ${MAX_SCALE} of them after the point, as in decimal(10, 2). No other type takes a size.`,
  );
}
