import { types } from 'node:util';
import { codec, unfit } from '../codec';

export function encodeText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  throw unfit('a string', value);
}

export const TEXT = codec({
  decode: (wire) => (typeof wire === 'number' || typeof wire === 'bigint' ? String(wire) : wire),
  encode: encodeText,
});

const UUID_FORM = /^\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/i;

/** For an engine with a real UUID type, which takes several spellings and answers in one. */
export const UUID = codec({
  decode: TEXT.decode,
  encode(value) {
    const match = typeof value === 'string' ? UUID_FORM.exec(value) : null;
    if (!match) throw unfit('a UUID', value);
    return match.slice(1).join('-').toLowerCase();
  },
});

/** Always a copy, so that neither the caller nor the driver can change it afterwards. */
export function encodeBytes(value: unknown): Buffer {
  if (typeof value === 'string' || types.isUint8Array(value)) return Buffer.from(value);
  throw unfit('a Buffer', value);
}

function decodeBytes(wire: unknown): unknown {
  if (typeof wire !== 'string') return Buffer.isBuffer(wire) ? Buffer.from(wire) : wire;
  return wire.startsWith('\\x') ? Buffer.from(wire.slice(2), 'hex') : Buffer.from(wire);
}

export const BYTES = codec({
  mutable: true,
  decode: decodeBytes,
  encode: encodeBytes,
  matches(value, kept) {
    const bytes = Buffer.isBuffer(kept) ? kept : decodeBytes(kept);
    return (
      value !== null && Buffer.isBuffer(bytes) && bytes.equals(types.isUint8Array(value) ? value : encodeBytes(value))
    );
  },
});
