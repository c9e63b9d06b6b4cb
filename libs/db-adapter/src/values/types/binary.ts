import { types } from 'node:util';
import { codec, wrongType } from '../codec';
import { dataType } from './data-type';

/** Always a copy, so that neither the caller nor the driver can change it afterwards. */
export function encodeBytes(value: unknown): Buffer {
  if (typeof value === 'string' || types.isUint8Array(value)) return Buffer.from(value);
  throw wrongType('a Buffer', value);
}

function decodeBytes(raw: unknown): unknown {
  if (typeof raw !== 'string') return Buffer.isBuffer(raw) ? Buffer.from(raw) : raw;
  return raw.startsWith('\\x') ? Buffer.from(raw.slice(2), 'hex') : Buffer.from(raw);
}

export const BYTES_CODEC = codec({
  mutable: true,
  decode: decodeBytes,
  encode: encodeBytes,
  matches(value, stored) {
    const bytes = Buffer.isBuffer(stored) ? stored : decodeBytes(stored);
    return (
      value !== null && Buffer.isBuffer(bytes) && bytes.equals(types.isUint8Array(value) ? value : encodeBytes(value))
    );
  },
});

export const BINARY = dataType({
  supportsLike: false,
  needsTypedParameter: true,
  bindType: 'blob',
  codec: () => BYTES_CODEC,
  typeScript: () => ['Buffer'],
  validate: (parameter, { column: { size } }) =>
    size && (parameter as Buffer).length > size ? ['length', `takes at most ${size} bytes`] : undefined,
  // A column of fixed length pads a shorter value.
  isStoredAsSent: (parameter, { nativeType = '', size }) =>
    !/^binary/i.test(nativeType) || (parameter as Buffer).length === size,
});
