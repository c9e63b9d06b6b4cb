import type { Dialect, Parameter, ValueType } from '@tenon/dialect';
import type { Codec } from '../codec';
import type { IntegerForm } from '../numbers';

/** Why a column would not take a value: the rule's name, and a message without a subject. */
export type Violation = readonly [rule: string, message: string];

/** A column, with what is known of its limits. */
export interface ColumnLimits {
  readonly column: ValueType;
  /** The engine is known to hold an integer to its type's width. Otherwise the column may hold any 64 bits. */
  readonly enforcesWidth: boolean;
}

export interface TypeScriptOptions {
  /** The ORM's one type for all 64-bit columns. */
  readonly bigint?: IntegerForm | undefined;
  /** Writes a string literal. */
  readonly literal: (text: string) => string;
  /** What the driver gives for a type that has no portable name. */
  readonly driverTypes: (nativeType: string) => readonly string[];
}

/** What the rest of the code asks about a type, in place of testing its name. */
export interface Traits {
  readonly isBoolean: boolean;
  /** It can be added up: an integer, a decimal or a floating-point number. */
  readonly isNumeric: boolean;
  readonly isInteger: boolean;
  /** An integer's width, and 0 for other types. */
  readonly bits: number;
  readonly isDecimal: boolean;
  /** A floating-point number. */
  readonly isApproximate: boolean;
  /** Free text, with a collation. An enum or a UUID is not. */
  readonly isText: boolean;
  /** The engine may add or remove trailing spaces. */
  readonly isPadded: boolean;
  /** A date, a time of day, or both. */
  readonly isTemporal: boolean;
  /** A date, with or without a time of day. */
  readonly hasDate: boolean;
  /** A moment in time. Its raw text can be more exact than a `Date`, so a row is looked up by that text. */
  readonly isInstant: boolean;
  /** JSON: a plain object or an array is one value, and values are compared by their content. */
  readonly isDocument: boolean;
  readonly isArray: boolean;
  /** Values can be sorted, and compared with `<`. */
  readonly isOrdered: boolean;
  readonly supportsLike: boolean;
  /** A parameter is the same after it has been put in a JSON list and read back. */
  readonly survivesJson: boolean;
  /** The server must be told a parameter's type, because it would not infer it well. */
  readonly needsTypedParameter: boolean;
  /** What a model's metadata reports in `bindTypes`. */
  readonly bindType: 'bool' | 'int' | 'double' | 'blob' | 'str';
}

/**
 * All that Tenon does with one type of column. It is a plain object whose functions do not use `this`, so a type can
 * be built on another by spreading it.
 */
export interface DataType extends Traits {
  /** Decodes, encodes and compares one column's values. It is made once for each column, and then runs for each row. */
  readonly codec: (column: ValueType, dialect: Dialect, integers?: IntegerForm) => Codec;
  /** The members of the union that generated code declares a field as. */
  readonly typeScript: (column: ValueType, options: TypeScriptOptions) => readonly string[];

  /** Checks a value that is about to be written. `parameter` is what the codec made of `value`. */
  readonly validate: (parameter: Parameter, limits: ColumnLimits, value: unknown) => Violation | undefined;
  /** False for a value that no row can have. Some engines fail a search for one, rather than find nothing. */
  readonly canHold: (parameter: Parameter, limits: ColumnLimits) => boolean;
  /** 1 for a value above all that the column can hold, -1 for one below, else 0. */
  readonly overflow: (parameter: Parameter, limits: ColumnLimits) => -1 | 0 | 1;

  /** A primitive that is the same for every spelling of one key, such as `7`, `7n` and `'7'`. */
  readonly keyToken: (value: unknown, codec: Codec) => string | number;
  /** The same for a stored value that is not NULL. It tells apart any two keys that the engine does. */
  readonly storedKeyToken: (stored: unknown, codec: Codec, dialect: Dialect) => string;
  /** Whether equal keys always encode to the same parameter, so that a row can be matched to the key that asked for it. */
  readonly hasOneSpelling: (dialect: Dialect) => boolean;
  /** Whether the engine is sure to store this key as it is, and not padded, trimmed or rounded. */
  readonly isStoredAsSent: (parameter: unknown, column: ValueType) => boolean;

  /** What `createdAt` and its like are set to at `now`, as exactly as the column holds it. */
  readonly timestampAt: (now: number, column: ValueType) => unknown;
  /** A value that the codec would refuse or rewrite, and SQL takes. Writes without a model send it as it is. */
  readonly bypassesCodec: (value: unknown) => boolean;
}

const DEFAULTS: Omit<DataType, 'codec'> = {
  isBoolean: false,
  isNumeric: false,
  isInteger: false,
  bits: 0,
  isDecimal: false,
  isApproximate: false,
  isText: false,
  isPadded: false,
  isTemporal: false,
  hasDate: false,
  isInstant: false,
  isDocument: false,
  isArray: false,
  isOrdered: true,
  supportsLike: true,
  survivesJson: false,
  needsTypedParameter: false,
  bindType: 'str',
  typeScript: () => ['string'],
  validate: () => undefined,
  canHold: () => true,
  overflow: () => 0,
  keyToken: keyText,
  storedKeyToken: (stored, codec) => keyText(codec.mutable ? codec.decode(stored) : stored, codec),
  hasOneSpelling: () => false,
  isStoredAsSent: () => false,
  timestampAt: (now) => new Date(now).toISOString(),
  bypassesCodec: () => false,
};

/** A type states its codec, and whatever else differs from the defaults. */
export function dataType(parts: Pick<DataType, 'codec'> & Partial<DataType>): DataType {
  return { ...DEFAULTS, ...parts };
}

/** A key's parameter, as text. */
export function keyText(value: unknown, codec: Codec): string {
  let encoded = value;
  try {
    encoded = codec.encode(value);
  } catch {
    // Validation reports such a value later, with a better message.
  }
  return Buffer.isBuffer(encoded) ? encoded.toString('hex') : String(encoded);
}

/** Whether a column holds only values of its type. An engine that stores decimals as doubles checks no types at all. */
export const enforcesTypes = (dialect: Dialect): boolean => dialect.capabilities.exactDecimals;
