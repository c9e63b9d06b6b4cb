import { isDeepStrictEqual, types } from 'node:util';
import { isPlainObject } from '@tenon/errors';

/** A field's value at one moment. JSON, arrays, dates and bytes can be edited in place, so their contents are copied. */
export class ValueCopy {
  readonly #contents: unknown;

  constructor(private readonly value: unknown) {
    this.#contents = copyOf(value);
  }

  equals(other: unknown): boolean {
    return typeof other === 'object' ? isDeepStrictEqual(other, this.#contents) : Object.is(other, this.#contents);
  }

  /** The same object as before, unless it has been edited since. */
  restored(): unknown {
    return this.equals(this.value) ? this.value : copyOf(this.#contents);
  }
}

/** Below this depth, and where a value holds itself, parts are shared rather than copied. */
const MAX_DEPTH = 256;

function copyOf(value: unknown, ancestors: readonly object[] = []): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (types.isDate(value)) return new Date(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (ancestors.length >= MAX_DEPTH || ancestors.includes(value)) return value;
  const path = [...ancestors, value];
  if (Array.isArray(value)) return value.map((item) => copyOf(item, path));
  if (!isPlainObject(value)) return value;
  const copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item, path)]));
  return Object.getPrototypeOf(value) === null ? Object.setPrototypeOf(copy, null) : copy;
}
