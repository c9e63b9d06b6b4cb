import { types } from 'node:util';
import type { Dialect, Parameter } from '@tenon/dialect';
import { isPlainObject } from '@tenon/errors';
import { wrongType } from './codec';
import { formatInstant, isValidDate } from './instants';
import { toJson } from './json';

const originals = new WeakMap<object, unknown[]>();

/** Makes a parameter of a value whose column is not known. */
export function encodeUntyped(value: unknown, dialect: Dialect): Parameter {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint') return value;
  if (typeof value === 'boolean' || value === null) return value;
  if (types.isUint8Array(value)) return Buffer.isBuffer(value) ? value : Buffer.from(value);
  if (isValidDate(value)) return formatInstant(value, dialect.utcSuffix);
  if (Array.isArray(value) && dialect.capabilities.arrays) {
    const items = Array.from(value, (item: unknown) => encodeUntyped(item ?? null, dialect));
    originals.set(items, value);
    return items;
  }
  if (Array.isArray(value) || isPlainObject(value)) return toJson(value);
  throw wrongType('a string, number, bigint, boolean, valid Date, Buffer, array, plain object or null', value);
}

/** The array that a parameter was made from. The server may turn out to want it as JSON, and not as an SQL array. */
export function ambiguousArray(parameter: Parameter): unknown[] | undefined {
  return typeof parameter === 'object' && parameter !== null ? originals.get(parameter) : undefined;
}
