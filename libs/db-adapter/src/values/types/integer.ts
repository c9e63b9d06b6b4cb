import type { Parameter } from '@tenon/dialect';
import { type Codec, codec } from '../codec';
import { decodeInteger, encodeInteger, type IntegerForm } from '../numbers';
import { type ColumnLimits, type DataType, dataType, keyText } from './data-type';

const CODEC = codec({ decode: decodeInteger, encode: encodeInteger });

/** Decodes every integer to one JavaScript type, whatever its size. */
function pinnedCodec(form: IntegerForm): Codec {
  const pin = form === 'bigint' ? BigInt : String;
  const decode = (raw: unknown): unknown => {
    const value = decodeInteger(raw);
    return typeof value === 'bigint' || Number.isInteger(value) ? pin(value as bigint) : value;
  };
  return codec({ decode, encode: encodeInteger });
}

export function integerType(bits: number): DataType {
  const overflow = (value: Parameter, { column, enforcesWidth }: ColumnLimits): -1 | 0 | 1 => {
    if (typeof value !== 'bigint' && (typeof value !== 'number' || (value >= 0 && value < 32_768))) return 0;
    const width = enforcesWidth ? bits : 64;
    const span = 2 ** (column.unsigned ? width : width - 1);
    if (value >= span) return 1;
    return value < (column.unsigned ? 0 : -span) ? -1 : 0;
  };
  return dataType({
    isNumeric: true,
    isInteger: true,
    bits,
    survivesJson: true,
    bindType: 'int',
    codec: (_column, _dialect, form) => (form ? pinnedCodec(form) : CODEC),
    typeScript: () => ['number'],
    validate: (parameter, limits) =>
      overflow(parameter, limits) === 0 ? undefined : ['range', `is out of the range of ${limits.column.nativeType}`],
    canHold: (parameter, limits) => overflow(parameter, limits) === 0,
    overflow,
    keyToken(value, codec) {
      if (typeof value === 'number') return value;
      const text = keyText(value, codec);
      return Number.isSafeInteger(Number(text)) ? Number(text) : text;
    },
    hasOneSpelling: () => true,
    isStoredAsSent: () => true,
    timestampAt: (now) => Math.floor(now / 1000),
  });
}

export const INTEGER = integerType(32);
