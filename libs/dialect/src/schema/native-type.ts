import { sameList } from './descriptions';
import type { ColumnType, ValueType } from './schema-model';

const SIZED: readonly ColumnType[] = ['char', 'varchar', 'binary', 'decimal'];
const SCALED: readonly ColumnType[] = ['decimal', 'time', 'timestamp'];

/** Whether a native type, parsed into `spelt`, matches the portable fields of `wanted`. Unset fields match anything. */
export function matchesNativeType(wanted: ValueType, spelt: ValueType): boolean {
  const same = (field: 'size' | 'scale'): boolean =>
    wanted[field] === undefined || wanted[field] === (spelt[field] ?? null);
  return (
    wanted.type === spelt.type &&
    (!SIZED.includes(wanted.type) || same('size')) &&
    (!SCALED.includes(wanted.type) || same('scale')) &&
    (wanted.type !== 'enum' || !wanted.values || sameList(wanted.values, spelt.values ?? []))
  );
}

/** `(10,2)`, `(10)` or nothing. */
export function modifiers(...numbers: (number | null | undefined)[]): string {
  return numbers[0] == null ? '' : `(${numbers.filter((number) => number != null).join(',')})`;
}

/** A decimal's `(precision,scale)`. If only the scale is given, the precision is MySQL's maximum. */
export function decimalModifiers({ size, scale }: ValueType): string {
  return modifiers(size ?? (scale == null ? null : 65), scale ?? 0);
}

export const holdsText = ({ type }: ValueType): boolean => type === 'char' || type === 'varchar' || type === 'text';
