import { types } from 'node:util';
import { codec, wrongType } from '../codec';
import { dataType } from './data-type';

export function encodeText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  throw wrongType('a string', value);
}

export const TEXT_CODEC = codec({
  decode: (raw) => (typeof raw === 'number' || typeof raw === 'bigint' ? String(raw) : raw),
  encode: encodeText,
});

export const TEXT = dataType({
  isText: true,
  survivesJson: true,
  codec: () => TEXT_CODEC,
  isStoredAsSent: (parameter) => typeof parameter === 'string' && !parameter.endsWith(' '),
  bypassesCodec: (value) => types.isDate(value),
});
