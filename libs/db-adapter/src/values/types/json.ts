import { isPlainObject } from '@tenon/errors';
import { codec } from '../codec';
import { stringify, toJson } from '../json';
import { rememberNumbers } from '../json-numbers';
import { toNumberIfSafe } from '../numbers';
import { hasOtherDigits } from '../write-json';
import { dataType } from './data-type';

function decode(raw: unknown): unknown {
  const parsed = parse(raw);
  if (typeof raw === 'string' && typeof parsed === 'object') rememberNumbers(parsed, raw);
  return parsed;
}

function parse(raw: unknown): unknown {
  if (typeof raw !== 'string') return typeof raw === 'bigint' ? toNumberIfSafe(raw) : raw;
  try {
    return JSON.parse(raw);
  } catch {
    return raw;
  }
}

/** Deep equality, in which the order of keys does not count. */
function sameJson(value: unknown, parsed: unknown): boolean {
  if (value === parsed) return true;
  if (Array.isArray(parsed)) {
    return (
      Array.isArray(value) && value.length === parsed.length && parsed.every((item, at) => sameJson(value[at], item))
    );
  }
  if (typeof parsed !== 'object' || parsed === null || !isPlainObject(value)) return false;
  let keys = 0;
  for (const key in parsed) {
    if (!sameJson(value[key], (parsed as Record<string, unknown>)[key])) return false;
    keys++;
  }
  return keys === Object.keys(value).length;
}

const CODEC = codec({
  mutable: true,
  decode,
  encode: (value) => toJson(value),
  store: toJson,
  matches(value, stored) {
    const parsed = parse(stored);
    // The second comparison is for a value with a Date or an `undefined` in it.
    const looksSame = sameJson(value, parsed) || sameJson(JSON.parse(stringify(value)), parsed);
    return looksSame && !hasOtherDigits(value, stored);
  },
});

export const JSON_DOCUMENT = dataType({
  isDocument: true,
  isOrdered: false,
  needsTypedParameter: true,
  codec: () => CODEC,
  typeScript: () => ['unknown'],
  bypassesCodec: (value) => typeof value === 'string',
});
