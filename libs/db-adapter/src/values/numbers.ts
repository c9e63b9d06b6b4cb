import { TenonError } from '@tenon/errors';
import { wrongType } from './codec';

/** The JavaScript type that all of a column's integers are read as, whatever their size. */
export type IntegerForm = 'bigint' | 'string';

const INTEGER = /^[+-]?\d{1,40}$/;
const WHOLE_DECIMAL = /^([+-]?\d{1,40})(?:\.0*)?$/;
const NUMBER = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[+-]?Infinity|NaN)$/i;

/** A `number` if it can hold the value exactly, else the bigint itself. */
export function toNumberIfSafe(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export function decodeInteger(raw: unknown): unknown {
  if (typeof raw !== 'string') return typeof raw === 'bigint' ? toNumberIfSafe(raw) : raw;
  const number = +raw;
  if (Number.isSafeInteger(number) && raw !== '') return number;
  return INTEGER.test(raw) ? BigInt(raw) : raw;
}

export function encodeInteger(value: unknown): number | bigint {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value === 'bigint') return toNumberIfSafe(value);
  const digits = typeof value === 'string' ? WHOLE_DECIMAL.exec(value.trim())?.[1] : undefined;
  if (digits !== undefined) return toNumberIfSafe(BigInt(digits));
  throw wrongType(Number.isInteger(value) ? 'an exact integer (a bigint beyond 2^53)' : 'an integer', value);
}

export const noSuchNumber = (): TenonError =>
  new TenonError(
    'INVALID_VALUE',
    'A parameter is NaN or infinite, which this engine cannot hold. For NULL, pass null.',
  );

export function encodeDouble(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint' || (typeof value === 'string' && NUMBER.test(value.trim()))) return Number(value);
  throw wrongType('a number', value);
}

export function decodeDouble(raw: unknown): unknown {
  if (typeof raw === 'number') return raw;
  if (typeof raw !== 'string') return typeof raw === 'bigint' ? Number(raw) : raw;
  const number = +raw;
  return (number === number && raw !== '') || raw === 'NaN' ? number : raw;
}
