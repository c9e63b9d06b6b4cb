import type { Parameter } from '@tenon/dialect';
import { kindOf, TenonError } from '@tenon/errors';

/** Carries one column type's values between JavaScript and a driver. SQL NULL never reaches it. */
export interface Codec {
  /** Values can be edited in place, so what a record remembers of one is the driver's form of it. */
  readonly mutable: boolean;
  /** Never throws: SQLite lets any column hold anything, and what makes no sense is handed over as it is. */
  readonly decode: (wire: unknown) => unknown;
  /** A value to compare the column with. Throws INVALID_VALUE. */
  readonly encode: (value: unknown) => Parameter;
  /** A value to write to the column, in place of `kept` if that is known. Throws INVALID_VALUE. */
  readonly store: (value: unknown, kept?: unknown) => Parameter;
  /** Whether `value` means the same as `kept`, which is decoded unless the type is mutable. May throw INVALID_VALUE. */
  readonly matches: (value: unknown, kept: unknown) => boolean;
}

export function codec(parts: Pick<Codec, 'decode' | 'encode'> & Partial<Codec>): Codec {
  const { decode, encode, store = (value): Parameter => encode(value), mutable = false } = parts;
  const matches = parts.matches ?? ((value, kept) => value !== null && Object.is(decode(store(value)), kept));
  return { mutable, decode, encode, store, matches };
}

/** Its message is a predicate, for the caller to put the column's or parameter's name before. */
export function unfit(expected: string, value: unknown): TenonError {
  const kind = kindOf(value);
  // "Takes an integer, not a number" would only puzzle.
  const found =
    typeof value === 'string' || typeof value === 'number' ? `and was given ${kind} that is not one` : `not ${kind}`;
  return new TenonError('INVALID_VALUE', `takes ${expected}, ${found}`);
}
