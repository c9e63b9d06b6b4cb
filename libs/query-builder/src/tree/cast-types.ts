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

/** What MySQL allows, which is the least. */
export const MOST_DIGITS = 65;
export const MOST_DECIMALS = 30;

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
    const fits = size <= MOST_DIGITS && scale >= 0 && scale <= Math.min(size, MOST_DECIMALS);
    if (type === 'decimal' && sizes.length <= 2 && fits) return { type, size, scale };
  }
  throw invalidQuery(
    `Text takes a length, as in varchar(20), and a decimal up to ${MOST_DIGITS} digits, ${MOST_DECIMALS} of them after the point, as in decimal(10, 2). No other type takes a size.`,
  );
}
