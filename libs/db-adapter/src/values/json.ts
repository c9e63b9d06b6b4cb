import { TenonError } from '@tenon/errors';
import { wrongType } from './codec';
import { originalOf } from './json-numbers';
import { documentsIn, writeJson } from './write-json';

export function stringify(value: unknown): string {
  let text: string | undefined;
  try {
    text = JSON.stringify(value);
  } catch (cause) {
    throw new TenonError('INVALID_VALUE', 'takes JSON, which can hold neither a bigint nor a cycle', { cause });
  }
  if (text === undefined) throw wrongType('JSON', value);
  return text;
}

/** @param stored The text of the document that this one replaces. */
export function toJson(value: unknown, stored?: unknown): string {
  const text = stringify(value);
  const original = originalOf(stored);
  const documents = documentsIn(value);
  if (original) documents.add(original);
  return documents.size === 0 ? text : writeJson(value, original, documents);
}
