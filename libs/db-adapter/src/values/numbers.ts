import { TenonError } from '@tenon/errors';
import { unfit } from './codec';

/** The one JavaScript type that a column's integers are pinned to. */
export type IntegerForm = 'bigint' | 'string';

const INTEGER = /^[+-]?\d{1,40}$/;
const WHOLE_DECIMAL = /^([+-]?\d{1,40})(?:\.0*)?$/;
const NUMBER = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[+-]?Infinity|NaN)$/i;

/** A `number` where that is exact. */
export function narrow(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export function decodeInteger(raw: unknown): unknown {
  if (typeof raw !== 'string') return typeof raw === 'bigint' ? narrow(raw) : raw;
  const number = +raw;
  if (Number.isSafeInteger(number) && raw !== '') return number;
  return INTEGER.test(raw) ? BigInt(raw) : raw;
}

export function encodeInteger(value: unknown): number | bigint {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value === 'bigint') return narrow(value);
  const digits = typeof value === 'string' ? WHOLE_DECIMAL.exec(value.trim())?.[1] : undefined;
  if (digits !== undefined) return narrow(BigInt(digits));
  throw unfit(Number.isInteger(value) ? 'an exact integer (a bigint beyond 2^53)' : 'an integer', value);
}

export const noSuchNumber = (): TenonError =>
  new TenonError(
    'INVALID_VALUE',
    'A parameter is NaN or infinite, which this engine cannot hold. For NULL, pass null.',
  );

export function encodeDouble(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint' || (typeof value === 'string' && NUMBER.test(value.trim()))) return Number(value);
  throw unfit('a number', value);
}

export function decodeDouble(raw: unknown): unknown {
  if (typeof raw === 'number') return raw;
  if (typeof raw !== 'string') return typeof raw === 'bigint' ? Number(raw) : raw;
  const number = +raw;
  return (number === number && raw !== '') || raw === 'NaN' ? number : raw;
}
