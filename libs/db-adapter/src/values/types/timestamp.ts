import { types } from 'node:util';
import { type Codec, codec, unfit } from '../codec';
import { formatInstant, parseInstant } from '../instants';

/** What engines store that no `Date` can hold: infinity, and dates with a zero month or day. These stay text. */
const NOT_AN_INSTANT = /^(?:-?infinity|\d{4}-(?:00-\d\d|\d\d-00)(?: \d\d:\d\d:\d\d(?:\.\d+)?)?)$/;
const DATE_ALONE = /^\d{4,7}-\d\d-\d\d(?: BC)?$/;
const MIDNIGHT = /^(\d{4}-\d\d-\d\d)[T ]00:00(?::00(?:\.0+)?)?Z?$/;
const TIME_OF_DAY = /^(-?)(\d{1,3}):([0-5]\d)(:[0-6]\d(?:\.\d+)?)?([+-]\d\d(?::?\d\d){0,2})?$/;

export const isValidDate = (value: unknown): value is Date => types.isDate(value) && !Number.isNaN(value.getTime());

function millisOf(wire: unknown): number {
  if (typeof wire === 'string') return parseInstant(wire);
  if (typeof wire !== 'number' && typeof wire !== 'bigint') return NaN;
  // SQLite's own reading of a number, a Julian day or Unix seconds; past the year 9999 it can only be milliseconds.
  const number = Number(wire);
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
    throw unfit('a valid Date or ISO 8601 text', value);
  };
  return codec({
    mutable: true,
    decode(wire) {
      const millis = millisOf(wire);
      return Number.isNaN(millis) ? wire : new Date(millis);
    },
    encode,
    matches: (value, kept) =>
      types.isDate(value)
        ? value.getTime() === millisOf(kept)
        : value !== null && millisOf(encode(value)) === millisOf(kept),
  });
}

export const DATE = codec({
  decode: (wire) => (typeof wire === 'string' && wire.length > 10 ? (MIDNIGHT.exec(wire)?.[1] ?? wire) : wire),
  encode(value) {
    if (isValidDate(value)) return formatInstant(value).replace(/ [\d:.]+/, '');
    if (typeof value === 'string') {
      const day = MIDNIGHT.exec(value)?.[1] ?? value;
      if (NOT_AN_INSTANT.test(day) || (DATE_ALONE.test(day) && !Number.isNaN(parseInstant(day)))) return day;
    }
    throw unfit('a date such as "2026-12-21"', value);
  },
});

export const TIME = codec({
  // MySQL pads the fraction to the column's precision, and PostgreSQL does not.
  decode: (wire) =>
    typeof wire === 'string' && wire.includes('.') ? wire.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1') : wire,
  encode(value) {
    const match = typeof value === 'string' ? TIME_OF_DAY.exec(value) : null;
    if (!match) throw unfit('a time such as "13:45:00"', value);
    const [, sign, hours = '', minutes, seconds = ':00', zone = ''] = match;
    return `${sign}${hours.padStart(2, '0')}:${minutes}${seconds}${zone}`;
  },
});
