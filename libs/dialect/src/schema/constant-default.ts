import type { ColumnType, ValueType } from './schema-model';

export const NUMERAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

export const INTEGER_TYPES: readonly ColumnType[] = ['smallint', 'integer', 'bigint'];

export const TEXT_TYPES: readonly ColumnType[] = ['char', 'varchar', 'text'];

/** Converts the text of a default's literal to a boolean, a number or a string, as the column's type requires. */
export function constantDefault(text: string, { type, scale }: ValueType): string | number | boolean {
  if (type === 'boolean' && /^(?:1|0|true|false)$/i.test(text)) return /^[1t]/i.test(text);
  if (!NUMERAL.test(text)) return text;
  if (type === 'decimal') return atScale(text, scale ?? 0);
  if (type === 'float' || type === 'double') return Number.isFinite(Number(text)) ? Number(text) : text;
  return INTEGER_TYPES.includes(type) && Number.isSafeInteger(Number(text)) ? Number(text) : text;
}

function atScale(numeral: string, scale: number): string {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d*))?$/.exec(numeral) ?? [];
  return whole === undefined || scale <= fraction.length ? numeral : `${whole}.${fraction.padEnd(scale, '0')}`;
}
