import { TenonError } from '@tenon/errors';
import { type Codec, codec, unfit } from './codec';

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

export function decodeInteger(wire: unknown): unknown {
  if (typeof wire !== 'string') return typeof wire === 'bigint' ? narrow(wire) : wire;
  const number = +wire;
  if (Number.isSafeInteger(number) && wire !== '') return number;
  return INTEGER.test(wire) ? BigInt(wire) : wire;
}

export function encodeInteger(value: unknown): number | bigint {
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (typeof value === 'bigint') return narrow(value);
  const digits = typeof value === 'string' ? WHOLE_DECIMAL.exec(value.trim())?.[1] : undefined;
  if (digits !== undefined) return narrow(BigInt(digits));
  throw unfit(Number.isInteger(value) ? 'an exact integer (a bigint beyond 2^53)' : 'an integer', value);
}

export function integerCodec(form?: IntegerForm): Codec {
  if (form === undefined) return codec({ decode: decodeInteger, encode: encodeInteger });
  const pin = form === 'bigint' ? BigInt : String;
  const decode = (wire: unknown): unknown => {
    const value = decodeInteger(wire);
    return typeof value === 'bigint' || Number.isInteger(value) ? pin(value as bigint) : value;
  };
  return codec({ decode, encode: encodeInteger });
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

function decodeDouble(wire: unknown): unknown {
  if (typeof wire === 'number') return wire;
  if (typeof wire !== 'string') return typeof wire === 'bigint' ? Number(wire) : wire;
  const number = +wire;
  return (number === number && wire !== '') || wire === 'NaN' ? number : wire;
}

/** A single-precision 0.1 that a driver widened is 0.10000000149: this gives the shortest number that means the same. */
function decodeFloat(wire: unknown): unknown {
  if (typeof wire !== 'number' || Math.fround(wire) !== wire) return decodeDouble(wire);
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(wire.toPrecision(digits));
    if (Math.fround(short) === wire) return short;
  }
  return wire;
}

export const DOUBLE = codec({ decode: decodeDouble, encode: encodeDouble });
export const FLOAT = codec({ decode: decodeFloat, encode: encodeDouble });

/** MySQL widens a single-precision column to compare it, so its 0.1 equals only a 0.1 that was narrowed first. */
export const SINGLE = codec({
  decode: decodeFloat,
  encode(value) {
    const number = encodeDouble(value);
    return Number.isFinite(Math.fround(number)) ? Math.fround(number) : number;
  },
  store: encodeDouble,
});

const TRUTH = new Map<unknown, boolean>([
  ...[true, 1, 1n, '1', 't', 'true'].map((form) => [form, true] as const),
  ...[false, 0, 0n, '0', 'f', 'false'].map((form) => [form, false] as const),
]);

export function encodeBoolean(value: unknown): boolean {
  const truth = TRUTH.get(typeof value === 'string' ? value.toLowerCase() : value);
  if (truth === undefined) throw unfit('true or false', value);
  return truth;
}

export const BOOLEAN = codec({
  decode: (wire) => wire === 't' || (wire !== 'f' && (TRUTH.get(wire) ?? (typeof wire === 'string' ? wire : true))),
  encode: encodeBoolean,
});
