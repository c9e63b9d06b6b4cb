import type { Dialect, Parameter, ValueType } from '@tenon/dialect';
import { type ErrorCode, hasCode, isPlainObject, TenonError } from '@tenon/errors';
import { arrayCodec } from '../arrays';
import { type Codec, codec, unfit } from '../codec';
import { JSON_VALUE } from '../json';
import { BOOLEAN, DOUBLE, FLOAT, integerCodec, type IntegerForm, narrow, SINGLE } from '../numbers';
import { encodeUntyped } from '../untyped';
import { BYTES, TEXT, UUID } from './binary';
import { decimalCodec } from './decimal';
import { DATE, TIME, timestampCodec } from './timestamp';

const INTEGER = integerCodec();

export function codecFor(column: ValueType, dialect: Dialect, integers?: IntegerForm): Codec {
  // An engine that stores decimals as doubles checks no types at all.
  const typed = dialect.capabilities.exactDecimals;
  switch (column.type) {
    case 'boolean':
      return BOOLEAN;
    case 'smallint':
    case 'integer':
    case 'bigint':
      return integers ? integerCodec(integers) : INTEGER;
    case 'decimal':
      return decimalCodec(column.scale, typed);
    case 'float':
      return typed ? SINGLE : FLOAT;
    case 'double':
      return DOUBLE;
    case 'uuid':
      return typed ? UUID : otherCodec(dialect);
    case 'char':
    case 'varchar':
    case 'text':
    case 'enum':
      return TEXT;
    case 'date':
      return DATE;
    case 'time':
      return TIME;
    case 'timestamp':
      return timestampCodec(dialect.utcSuffix);
    case 'json':
      return JSON_VALUE;
    case 'binary':
      return BYTES;
    case 'array': {
      const element = column.element ?? { type: 'text' };
      return arrayCodec(codecFor(element, dialect, integers), element.type !== 'json');
    }
    case 'other':
      return /^bit\b/i.test(column.nativeType ?? '') ? bitsCodec(otherCodec(dialect)) : otherCodec(dialect);
  }
}

/** The engine's own form, which is bytes for MySQL's BIT and geometry. */
function otherCodec(dialect: Dialect): Codec {
  const decode = (wire: unknown): unknown => {
    if (typeof wire === 'bigint') return narrow(wire);
    return Buffer.isBuffer(wire) ? Buffer.from(wire) : wire;
  };
  return codec({
    mutable: true,
    decode,
    encode(value) {
      if (isPlainObject(value) || Array.isArray(value)) throw unfit("the engine's own text", value);
      return Buffer.isBuffer(value) ? Buffer.from(value) : encodeUntyped(value, dialect);
    },
    matches: (value, kept) => (Buffer.isBuffer(kept) ? BYTES.matches(value, kept) : value === decode(kept)),
  });
}

/** MySQL takes bytes for a BIT column, but would compare the column with them as if they spelt a number. */
function bitsCodec(other: Codec): Codec {
  const encode = (value: unknown): Parameter =>
    Buffer.isBuffer(value) ? narrow(BigInt(`0x0${value.toString('hex')}`)) : other.encode(value);
  return { ...other, encode };
}

/** Completes a codec's complaint with what it was about. Any other error comes back as it is. */
export function blame(error: unknown, subject: string, code: ErrorCode = 'INVALID_VALUE'): unknown {
  return hasCode(error, 'INVALID_VALUE')
    ? new TenonError(code, `${subject} ${error.message}.`, { cause: error.cause })
    : error;
}
