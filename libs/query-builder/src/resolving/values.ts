import { type BindType, castAll, checkBindType } from '@tenon/database';
import { withSubject, codecFor, decimalCodec, encodeDouble, encodeUntyped, dataTypeOf } from '@tenon/db-adapter';
import { expr, type Expression, type Parameter, type ValueType } from '@tenon/dialect';
import { didYouMean, invalidQuery, isPlainObject, kindOf, quoted } from '@tenon/errors';
import { MAX_SCALE } from '../tree/cast-types';
import type { Term, TermOf } from '../tree/tree';
import type { Resolution } from './resolution';
import {
  BOOLEAN,
  decimal,
  DOUBLE,
  INTEGER,
  isDecimal,
  isInexact,
  isNumber,
  NULL,
  TEXT,
  type Typed,
  type Typing,
} from './typed';

/** A term whose value is known before the statement runs. It takes the type of what it is used with. */
export type Constant = TermOf<'value' | 'text' | 'number' | 'parameter' | 'now'>;

const CONSTANT_KINDS = new Set<Term['kind']>(['value', 'text', 'number', 'parameter', 'now']);
const ANY_DECIMAL = decimalCodec(undefined, true);

export const isConstant = (term: Term): term is Constant => CONSTANT_KINDS.has(term.kind);

export const subjectOf = (term: Constant): string =>
  term.kind === 'parameter' ? `Parameter ${typeof term.key === 'number' ? term.key + 1 : quoted(term.key)}` : 'A value';

/** The constant's JavaScript value, where a value of this type is expected. */
export function valueOf(resolution: Resolution, term: Constant, { type }: Typing = {}): unknown {
  switch (term.kind) {
    case 'now':
      return resolution.now;
    case 'number':
      return type && !dataTypeOf(type).isDocument && type.type !== 'other' ? term.digits : Number(term.digits);
    case 'text':
      return type && dataTypeOf(type).isDocument ? parsedJson(resolution, term.text) : term.text;
    case 'parameter':
      return parameterOf(resolution, term);
    case 'value':
      if (term.value === undefined) throw invalidQuery('A query was given undefined for a value. For NULL, pass null.');
      return term.value;
  }
}

function parsedJson({ dialect }: Resolution, text: string): unknown {
  try {
    JSON.parse(text);
    // The codec remembers the digits of long numbers, but lets text pass that is no JSON.
    return codecFor({ type: 'json' }, dialect).decode(text);
  } catch {
    throw invalidQuery(`Text for a JSON field must be a JSON document, as in '{"a": 1}' or '"word"'.`);
  }
}

function parameterOf({ text, dialect }: Resolution, term: TermOf<'parameter'>): unknown {
  const { key } = term;
  const params = (text.params ?? {}) as Readonly<Record<string | number, unknown>>;
  const subject = subjectOf(term);
  const value = Object.hasOwn(params, key) ? params[key] : undefined;
  if (value === undefined) {
    const hint = typeof key === 'string' && !Object.hasOwn(params, key) ? didYouMean(key, Object.keys(params)) : '';
    throw invalidQuery(`${subject} is missing or undefined. For NULL, pass null.${hint}`);
  }
  const type: BindType | undefined = term.type === undefined ? undefined : checkBindType(term.type, subject);
  if (type === undefined || (type === 'array' && Array.isArray(value))) return value;
  return type.startsWith('array')
    ? castAll(value, type, dialect, subject)
    : castAll([value], type, dialect, subject)[0];
}

/** Binds a constant as a parameter. It gets the type of `beside` if that is known, and otherwise its own. */
export function bind(resolution: Resolution, term: Constant, beside: Typing = {}): Typed {
  if (term.kind === 'number' && (!beside.type || isNumber(beside))) return written(term.digits);
  const value = valueOf(resolution, term, beside);
  if (value === null) return { node: NULL };
  try {
    if (term.kind === 'parameter' && term.type === 'double') return asDouble(resolution, value);
    if (isNumber(beside)) return number(resolution, value, beside);
    const typing = beside.type ? beside : { type: ownType(value) };
    if (isNumber(typing)) return number(resolution, value, {});
    const { type, codec = type && codecFor(type, resolution.dialect) } = typing;
    const parameter = codec ? codec.encode(value) : encodeUntyped(value, resolution.dialect);
    const declared = type && (!beside.type || dataTypeOf(type).needsTypedParameter) ? type : undefined;
    const node = bound(resolution, parameter, declared, type);
    const sample = type?.type === 'enum' && beside.sample;
    return { node: sample ? expr.call('COALESCE', node, sample) : node, type, codec: beside.codec };
  } catch (error) {
    throw withSubject(error, subjectOf(term), 'INVALID_QUERY');
  }
}

/**
 * Binds a constant where the expected type is unknown. Text gets no type, since it may be a date or an enum's member.
 */
export function bindUntyped(resolution: Resolution, term: Constant): Typed {
  const value = term.kind === 'number' ? undefined : valueOf(resolution, term);
  return typeof value === 'string' ? { node: expr.value(value) } : bind(resolution, term);
}

/** A whole number that the statement's text needs, such as a number of digits. */
export function wholeNumberOf(resolution: Resolution, term: Term, subject: string, most: number): number {
  const given = isConstant(term) ? valueOf(resolution, term) : undefined;
  const value = typeof given === 'bigint' || (typeof given === 'string' && /^\d+$/.test(given)) ? Number(given) : given;
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) return value;
  throw invalidQuery(`${subject} must be a whole number, ${most < 2 ** 31 ? `from 0 to ${most}` : '0 or more'}.`);
}

function ownType(value: unknown): ValueType | undefined {
  if (typeof value === 'string') return TEXT;
  if (typeof value === 'number' || typeof value === 'bigint') return DOUBLE;
  if (typeof value === 'boolean') return BOOLEAN;
  if (value instanceof Date) return { type: 'timestamp' };
  if (value instanceof Uint8Array) return { type: 'binary' };
  if (isPlainObject(value)) return { type: 'json' };
  if (Array.isArray(value)) return undefined;
  throw invalidQuery(`A query cannot take ${kindOf(value)} for a value.`);
}

/** Digits that the parser has checked. They stay in the text, where each engine reads them exactly. */
function written(digits: string): Typed {
  const node = expr.raw(digits);
  if (/e/i.test(digits)) return { node, type: DOUBLE };
  const [, fraction] = digits.split('.');
  return { node, type: fraction === undefined ? INTEGER : decimal(Math.min(fraction.length, MAX_SCALE)) };
}

/** A number keeps its own type, so that 1.5 can stand beside an integer and 2^40 beside a small one. */
function number(resolution: Resolution, value: unknown, beside: Typing): Typed {
  // Throws for what is no number at all.
  encodeDouble(value);
  const isFraction = typeof value === 'number' && !Number.isSafeInteger(value);
  if (isInexact(beside) || (isFraction && !isDecimal(beside))) return asDouble(resolution, value);
  const digits = ANY_DECIMAL.encode(value) as string;
  const whole = /^-?\d+$/.test(digits) ? BigInt(digits) : undefined;
  if (whole !== undefined && BigInt.asIntN(64, whole) === whole) {
    const [parameter, type] =
      BigInt.asIntN(32, whole) === whole ? [Number(whole), { type: 'integer' as const }] : [whole, INTEGER];
    return { node: bound(resolution, parameter, type), type };
  }
  const type = decimal(Math.min(digits.split('.')[1]?.length ?? 0, MAX_SCALE));
  return { node: bound(resolution, codecFor(type, resolution.dialect).encode(digits), type), type };
}

// A whole number is bound as an integer, and would then be divided as one.
function asDouble(resolution: Resolution, value: unknown): Typed {
  return { node: expr.cast(bound(resolution, encodeDouble(value), undefined, DOUBLE), DOUBLE), type: DOUBLE };
}

/** @param place The server infers one type for a parameter, so only places of the same type share one. */
function bound({ values }: Resolution, value: Parameter, type: ValueType | undefined, place = type): Expression {
  const operand: Expression = { kind: 'value', value, type };
  if (typeof value === 'object') return operand;
  const key = JSON.stringify([place?.nativeType ?? place?.type, type?.type, typeof value, String(value)]);
  if (!values.has(key)) values.set(key, { kind: 'repeated', operand });
  return values.get(key)!;
}
