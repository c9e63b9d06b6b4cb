import { types } from 'node:util';
import { type Codec, codec, wrongType } from '../codec';
import { fitsScale, formatInstant, isValidDate, NOT_AN_INSTANT, parseInstant } from '../instants';
import { dataType, keyText } from './data-type';

function millisOf(raw: unknown): number {
  if (typeof raw === 'string') return parseInstant(raw);
  if (typeof raw !== 'number' && typeof raw !== 'bigint') return NaN;
  // A number is a Julian day or Unix seconds. If that would be past the year 9999, it can only be milliseconds.
  const number = Number(raw);
  if (number > 0 && number < 5_373_484.5) return Math.round((number - 2_440_587.5) * 86_400_000);
  return Math.abs(number) > 253_402_300_799 ? number : Math.round(number * 1000);
}

export function timestampCodec(utcSuffix: string): Codec {
  const encode = (value: unknown): string => {
    if (isValidDate(value)) return formatInstant(value, utcSuffix);
    if (typeof value === 'string') {
      const millis = parseInstant(value);
      const microseconds = /[.,]\d{3}(\d{1,3})/.exec(value)?.[1]!.replace(/0+$/, '');
      if (!Number.isNaN(millis)) return formatInstant(new Date(millis), utcSuffix, microseconds);
      if (NOT_AN_INSTANT.test(value)) return value;
    }
    throw wrongType('a valid Date or ISO 8601 text', value);
  };
  return codec({
    mutable: true,
    decode(raw) {
      const millis = millisOf(raw);
      return Number.isNaN(millis) ? raw : new Date(millis);
    },
    encode,
    matches: (value, stored) =>
      types.isDate(value)
        ? value.getTime() === millisOf(stored)
        : value !== null && millisOf(encode(value)) === millisOf(stored),
  });
}

export const TIMESTAMP = dataType({
  isTemporal: true,
  hasDate: true,
  isInstant: true,
  needsTypedParameter: true,
  codec: (_column, dialect) => timestampCodec(dialect.utcSuffix),
  typeScript: () => ['Date'],
  storedKeyToken(stored, codec, dialect) {
    // Such an engine takes two spellings of one time for two keys.
    if (dialect.storesTimesAsGiven) return String(stored);
    // Text is not decoded first, which would drop its microseconds.
    return keyText(typeof stored === 'string' ? stored : codec.decode(stored), codec);
  },
  isStoredAsSent: (parameter, { scale }) => fitsScale(parameter, scale),
  timestampAt(now, { scale }) {
    const unit = 10 ** (3 - Math.min(scale ?? 3, 3));
    return new Date(now - (now % unit));
  },
});
