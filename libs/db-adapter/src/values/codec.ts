import type { Parameter } from '@tenon/dialect';
import { type ErrorCode, hasCode, kindOf, TenonError } from '@tenon/errors';

/**
 * Carries one column's values between JavaScript and a driver. SQL NULL never reaches it.
 *
 * A *raw* value is one as the driver gives or takes it. A *stored* value is what a record remembers of its row, to
 * detect changes: the decoded value, or the raw one if the type is mutable.
 */
export interface Codec {
  /** Values can be edited in place, as a Date can, so a record cannot detect changes by remembering the value itself. */
  readonly mutable: boolean;
  /** Never throws. Some engines let any column hold anything, so a value that makes no sense is returned as it is. */
  readonly decode: (raw: unknown) => unknown;
  /** A value to compare the column with. Throws INVALID_VALUE. */
  readonly encode: (value: unknown) => Parameter;
  /** A value to write to the column. `stored` is the value that it replaces, if known. Throws INVALID_VALUE. */
  readonly store: (value: unknown, stored?: unknown) => Parameter;
  /** Whether `value` means the same as `stored`. May throw INVALID_VALUE. */
  readonly matches: (value: unknown, stored: unknown) => boolean;
}

export function codec(parts: Pick<Codec, 'decode' | 'encode'> & Partial<Codec>): Codec {
  const { decode, encode, store = (value): Parameter => encode(value), mutable = false } = parts;
  const matches = parts.matches ?? ((value, stored) => value !== null && Object.is(decode(store(value)), stored));
  return { mutable, decode, encode, store, matches };
}

/** The message has no subject ("takes a string, not an array"). The caller adds one with `withSubject`. */
export function wrongType(expected: string, value: unknown): TenonError {
  const kind = kindOf(value);
  // "Takes an integer, not a number" would only puzzle.
  const found =
    typeof value === 'string' || typeof value === 'number' ? `and was given ${kind} that is not one` : `not ${kind}`;
  return new TenonError('INVALID_VALUE', `takes ${expected}, ${found}`);
}

/** Puts the name of a column or a parameter before a codec's error message. Any other error is returned as it is. */
export function withSubject(error: unknown, subject: string, code: ErrorCode = 'INVALID_VALUE'): unknown {
  return hasCode(error, 'INVALID_VALUE')
    ? new TenonError(code, `${subject} ${error.message}.`, { cause: error.cause })
    : error;
}
