import { types } from 'node:util';

/** Values that engines store and no `Date` can hold: infinity, and dates with a zero month or day. They stay text. */
export const NOT_AN_INSTANT = /^(?:-?infinity|\d{4}-(?:00-\d\d|\d\d-00)(?: \d\d:\d\d:\d\d(?:\.\d+)?)?)$/;

const INSTANT =
  /^([+-]?\d{4,6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?:?(\d\d)?)?( BC)?$/i;
const DAY = 86_400_000;
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Milliseconds since 1970 for a date and time as any engine or ISO 8601 writes it, in UTC unless it says otherwise. */
export function parseInstant(text: string): number {
  const last = text.length - 3;
  const end = text.charCodeAt(last) === 43 && text.endsWith('00') ? last : text.length;
  if (end < 19 || text.charCodeAt(4) !== 45 || text.charCodeAt(13) !== 58) return parseAnyInstant(text);

  // Nearly every timestamp read is `YYYY-MM-DD HH:MM:SS[.ffffff][+00]`, which is read here without a pattern.
  let millis = 0;
  if (end > 19) {
    if (text.charCodeAt(19) !== 46) return parseAnyInstant(text);
    for (let at = 20, unit = 100; at < end; at++, unit /= 10) {
      const digit = text.charCodeAt(at) - 48;
      if (digit < 0 || digit > 9) return parseAnyInstant(text);
      if (at < 23) millis += digit * unit;
    }
  }
  const day = startOfDay(pair(text, 0) * 100 + pair(text, 2), pair(text, 5), pair(text, 8));
  return day + timeOfDay(pair(text, 11), pair(text, 14), pair(text, 17)) + millis;
}

function pair(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48;
  const ones = text.charCodeAt(at + 1) - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NaN;
}

function parseAnyInstant(text: string): number {
  const match = INSTANT.exec(text);
  if (!match) return NaN;
  const part = (group: number): number => Number(match[group] ?? 0);
  const day = startOfDay(match[12] ? 1 - part(1) : part(1), part(2), part(3));
  const millis = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3));
  const offset = (match[8] === '-' ? -1 : 1) * timeOfDay(part(9), part(10), part(11));
  const instant = day + timeOfDay(part(4), part(5), part(6)) + millis - offset;
  return Math.abs(instant) <= 1e8 * DAY ? instant : NaN;
}

function timeOfDay(hours: number, minutes: number, seconds: number): number {
  return hours <= 24 && minutes < 60 && seconds <= 60 ? ((hours * 60 + minutes) * 60 + seconds) * 1000 : NaN;
}

/** Unlike `Date.UTC`, this does not read the year 50 as 1950, and gives NaN for 30 February. */
function startOfDay(year: number, month: number, day: number): number {
  const leap = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (!(day >= 1 && day <= (DAYS_IN_MONTH[month - 1] ?? 0) + leap)) return NaN;
  // Years are counted from March here, which puts the leap day last.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  return (years * 365 + leapDays + dayOfYear - 719_468) * DAY;
}

const two = (number: number): string => (number < 10 ? `0${number}` : `${number}`);

/** `YYYY-MM-DD HH:MM:SS` in UTC, with a fraction only when there is one. */
export function formatInstant(date: Date, suffix = '', microseconds = ''): string {
  const year = date.getUTCFullYear();
  const millis = date.getUTCMilliseconds();
  const day = `${String(year > 0 ? year : 1 - year).padStart(4, '0')}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
  const time = `${two(date.getUTCHours())}:${two(date.getUTCMinutes())}:${two(date.getUTCSeconds())}`;
  const fraction = millis || microseconds ? `.${String(millis).padStart(3, '0')}${microseconds}` : '';
  return `${day} ${time}${fraction}${suffix}${year > 0 ? '' : ' BC'}`;
}

export const isValidDate = (value: unknown): value is Date => types.isDate(value) && !Number.isNaN(value.getTime());

/** Whether this is the text of a time whose seconds have at most `scale` digits after the point. */
export const fitsScale = (text: unknown, scale: number | null | undefined): boolean =>
  typeof text === 'string' && (/\.(\d*?)0*(?!\d)/.exec(text)?.[1]?.length ?? 0) <= (scale ?? 0);
