import {
  encodeBoolean,
  encodeBytes,
  encodeDouble,
  encodeInteger,
  encodeText,
  encodeUntyped,
  withSubject,
  wrongType,
} from '@tenon/db-adapter';
import type { Dialect, Parameter } from '@tenon/dialect';
import { didYouMean, invalidQuery, quoted } from '@tenon/errors';

export type BindType = 'str' | 'int' | 'double' | 'bool' | 'blob' | 'null' | 'array' | 'array-str' | 'array-int';

type Cast = (value: unknown, dialect: Dialect) => Parameter;

const str: Cast = (value) => (typeof value === 'boolean' ? String(value) : encodeText(value));

const CASTS: Readonly<Record<BindType, Cast>> = {
  str,
  int: encodeInteger,
  double: encodeDouble,
  bool: encodeBoolean,
  blob: encodeBytes,
  null: () => null,
  array: encodeUntyped,
  'array-str': str,
  'array-int': encodeInteger,
};

export function checkBindType(type: string, subject: string): BindType {
  if (Object.hasOwn(CASTS, type)) return type as BindType;
  const types = Object.keys(CASTS);
  throw invalidQuery(
    `${subject} has the unknown type ${quoted(type)}.${didYouMean(type, types) || ` The types are ${types.join(', ')}.`}`,
  );
}

/** A value as a parameter, or the items of a list as one each. */
export function castAll(values: unknown, type: BindType | undefined, dialect: Dialect, subject: string): Parameter[] {
  try {
    if (!Array.isArray(values)) throw wrongType('an array', values);
    const cast = type === undefined ? encodeUntyped : CASTS[type];
    return Array.from(values, (value) => (value === null ? null : cast(value, dialect)));
  } catch (error) {
    throw withSubject(error, subject, 'INVALID_QUERY');
  }
}
