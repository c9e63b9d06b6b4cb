import { codec, wrongType } from '../codec';
import { formatInstant, isValidDate, NOT_AN_INSTANT, parseInstant } from '../instants';
import { dataType } from './data-type';

const DATE_ALONE = /^\d{4,7}-\d\d-\d\d(?: BC)?$/;
const MIDNIGHT = /^(\d{4}-\d\d-\d\d)[T ]00:00(?::00(?:\.0+)?)?Z?$/;

export const DATE_CODEC = codec({
  decode: (raw) => (typeof raw === 'string' && raw.length > 10 ? (MIDNIGHT.exec(raw)?.[1] ?? raw) : raw),
  encode(value) {
    if (isValidDate(value)) return formatInstant(value).replace(/ [\d:.]+/, '');
    if (typeof value === 'string') {
      const day = MIDNIGHT.exec(value)?.[1] ?? value;
      if (NOT_AN_INSTANT.test(day) || (DATE_ALONE.test(day) && !Number.isNaN(parseInstant(day)))) return day;
    }
    throw wrongType('a date such as "2026-12-21"', value);
  },
});

export const DATE = dataType({
  isTemporal: true,
  hasDate: true,
  needsTypedParameter: true,
  codec: () => DATE_CODEC,
  isStoredAsSent: () => true,
  timestampAt: (now) => new Date(now),
});
