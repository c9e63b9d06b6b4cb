import { isPlainObject, TenonError } from '@tenon/errors';
import { codec, unfit } from './codec';
import { originalOf, rememberNumbers } from './json-numbers';
import { narrow } from './numbers';
import { documentsIn, hasOtherDigits, writeJson } from './write-json';

function stringify(value: unknown): string {
  let text: string | undefined;
  try {
    text = JSON.stringify(value);
  } catch (cause) {
    throw new TenonError('INVALID_VALUE', 'takes JSON, which can hold neither a bigint nor a cycle', { cause });
  }
  if (text === undefined) throw unfit('JSON', value);
  return text;
}

/** @param kept The text of the document that this one replaces. */
export function toJson(value: unknown, kept?: unknown): string {
  const text = stringify(value);
  const original = originalOf(kept);
  const documents = documentsIn(value);
  if (original) documents.add(original);
  return documents.size === 0 ? text : writeJson(value, original, documents);
}

function decode(wire: unknown): unknown {
  const parsed = parse(wire);
  if (typeof wire === 'string' && typeof parsed === 'object') rememberNumbers(parsed, wire);
  return parsed;
}

function parse(wire: unknown): unknown {
  if (typeof wire !== 'string') return typeof wire === 'bigint' ? narrow(wire) : wire;
  try {
    return JSON.parse(wire);
  } catch {
    return wire;
  }
}

/** Whether `value` is, key order aside, what `parsed` is. */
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

export const JSON_VALUE = codec({
  mutable: true,
  decode,
  encode: (value) => toJson(value),
  store: toJson,
  matches(value, kept) {
    const parsed = parse(kept);
    // The second look is for a value with a Date or an `undefined` in it.
    const looksSame = sameJson(value, parsed) || sameJson(JSON.parse(stringify(value)), parsed);
    return looksSame && !hasOtherDigits(value, kept);
  },
});
