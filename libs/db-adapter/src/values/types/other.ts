import type { Dialect } from '@tenon/dialect';
import { isPlainObject } from '@tenon/errors';
import { type Codec, codec, wrongType } from '../codec';
import { toNumberIfSafe } from '../numbers';
import { encodeUntyped } from '../untyped';
import { BYTES_CODEC } from './binary';
import { dataType } from './data-type';

/** Leaves values as the driver has them: usually text, but bytes for some types, such as geometry. */
export function otherCodec(dialect: Dialect): Codec {
  const decode = (raw: unknown): unknown => {
    if (typeof raw === 'bigint') return toNumberIfSafe(raw);
    return Buffer.isBuffer(raw) ? Buffer.from(raw) : raw;
  };
  return codec({
    mutable: true,
    decode,
    encode(value) {
      if (isPlainObject(value) || Array.isArray(value)) throw wrongType("the engine's own text", value);
      return Buffer.isBuffer(value) ? Buffer.from(value) : encodeUntyped(value, dialect);
    },
    matches: (value, stored) =>
      Buffer.isBuffer(stored) ? BYTES_CODEC.matches(value, stored) : value === decode(stored),
  });
}

/** Any type that Tenon knows nothing about. */
export const OTHER = dataType({
  codec: (_column, dialect) => otherCodec(dialect),
  typeScript: ({ nativeType = '' }, { driverTypes }) => driverTypes(nativeType),
});
