import { dataTypeOf } from '@tenon/db-adapter';
import { type DatePart, type Dialect, expr, type Expression } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import { comparisonSql } from '@tenon/model-core';
import { MAX_SCALE } from '../tree/cast-types';
import { arithmetic, asNumber, cast, exact, finerDecimal, rounded } from './arithmetic';
import {
  areJson,
  asText,
  commonTyping,
  decimal,
  DOUBLE,
  INTEGER,
  inUtc,
  isDecimal,
  isInteger,
  NULL,
  TEXT,
  type Typed,
  typingOf,
} from './typed';

/** One call of a function, whose arguments are resolved as the function asks for them. */
export interface Invocation {
  readonly name: string;
  readonly dialect: Dialect;
  readonly count: number;
  /** @param type What a value in this place is cast to. */
  arg(at: number, type?: Typed['type']): Typed;
  /** All arguments, as values of one type. */
  together(): Typed[];
  /** An argument that must be known before the statement runs. */
  wholeNumber(at: number, most: number): number;
  /** The function of the same name, with the call's DISTINCT and OVER. */
  call(...args: Expression[]): Expression;
}

export interface PortableFunction {
  readonly arity: readonly [least: number, most: number];
  /** An aggregate may have DISTINCT or OVER, and a window function must have OVER. */
  readonly role?: 'aggregate' | 'window';
  readonly resolve: (invocation: Invocation) => Typed;
}

type Resolve = PortableFunction['resolve'];
const LARGEST_INTEGER = 2 ** 31 - 1;

const scalar = (least: number, most: number, resolve: Resolve): PortableFunction => ({ arity: [least, most], resolve });
const aggregate = (resolve: Resolve, least = 1): PortableFunction => ({
  arity: [least, 1],
  role: 'aggregate',
  resolve,
});
const windowed = (least: number, most: number, resolve: Resolve): PortableFunction => ({
  arity: [least, most],
  role: 'window',
  resolve,
});

const from = <T>(start: number, { count }: Invocation, make: (at: number) => T): T[] =>
  Array.from({ length: count - start }, (_, at) => make(start + at));
const text = (call: Invocation, at: number): Expression => asText(call.arg(at, TEXT)).node;
const texts = (call: Invocation): Expression[] => from(0, call, (at) => text(call, at));
const number = (call: Invocation, at = 0): Typed => asNumber(call.arg(at), call.name);
const double = (call: Invocation, at = 0): Expression => expr.cast(number(call, at).node, DOUBLE);
const constant = (call: Invocation, at: number): Expression => expr.raw(String(call.wholeNumber(at, LARGEST_INTEGER)));

/** Gives one of the values of its first argument. */
const valueOfFirstArgument: Resolve = (call) => {
  const value = call.arg(0);
  return { node: call.call(value.node, ...from(1, call, (at) => constant(call, at))), ...typingOf(value) };
};

/** PostgreSQL has no least or greatest boolean. */
const extreme = aggregate((call) => {
  const value = call.arg(0);
  if (!value.type || !dataTypeOf(value.type).isBoolean) return { node: call.call(value.node), ...typingOf(value) };
  return cast({ node: call.call(asNumber(value, call.name).node) }, value.type);
});

const choosing = (name: string, most: number): PortableFunction =>
  scalar(2, most, (call) => {
    const args = call.together();
    return { node: { kind: 'call', name, args: args.map(({ node }) => node) }, ...commonTyping(args) };
  });

const nullIf = scalar(2, 2, (call) => {
  const args = call.together();
  const [one, other] = args.map(({ node }) => node) as [Expression, Expression];
  const node: Expression = areJson(args)
    ? { kind: 'case', branches: [{ when: comparisonSql(one, '=', other, true), then: NULL }], otherwise: one }
    : expr.call('NULLIF', one, other);
  return { node, ...commonTyping(args) };
});

const onText = (count: number): PortableFunction =>
  scalar(count, count, (call) => ({ node: call.call(...texts(call)), type: TEXT }));

const whole = (name: string): PortableFunction =>
  scalar(1, 1, (call) => ({ node: expr.cast(expr.call(name, number(call).node), INTEGER), type: INTEGER }));

const datePart = (part: DatePart): PortableFunction =>
  scalar(1, 1, (call) => {
    const value = call.arg(0, { type: 'timestamp' });
    if (value.type && !dataTypeOf(value.type).isTemporal)
      throw invalidQuery(`${call.name} takes a date or a time, not a value of type ${value.type.type}. Cast it first.`);
    return { node: expr.function(part, inUtc(value)), type: INTEGER };
  });

const ranking = (type: Typed['type']): PortableFunction => windowed(0, 0, (call) => ({ node: call.call(), type }));

const length = scalar(1, 1, (call) => ({ node: expr.function('length', text(call, 0)), type: INTEGER }));

const substring = scalar(2, 3, (call) => ({
  node: expr.function('substring', text(call, 0), ...from(1, call, (at) => call.arg(at, INTEGER).node)),
  type: TEXT,
}));

/** The functions that mean the same on every engine. */
export const PORTABLE_FUNCTIONS: ReadonlyMap<string, PortableFunction> = new Map(
  Object.entries({
    COUNT: aggregate((call) => ({ node: call.call(call.count ? call.arg(0).node : expr.raw('*')), type: INTEGER }), 0),
    SUM: aggregate((call) => {
      const value = number(call);
      const typing = value.type?.type === 'float' ? { type: DOUBLE } : typingOf(value);
      return exact(call.dialect, { node: call.call(value.node), ...typing });
    }),
    AVG: aggregate((call) => {
      const value = number(call);
      if (isDecimal(value)) return { node: call.call(value.node), type: finerDecimal(value) };
      return { node: call.call(expr.cast(value.node, DOUBLE)), type: DOUBLE };
    }),
    MIN: extreme,
    MAX: extreme,

    ROW_NUMBER: ranking(INTEGER),
    RANK: ranking(INTEGER),
    DENSE_RANK: ranking(INTEGER),
    PERCENT_RANK: ranking(DOUBLE),
    CUME_DIST: ranking(DOUBLE),
    NTILE: windowed(1, 1, (call) => ({ node: call.call(constant(call, 0)), type: INTEGER })),
    LAG: windowed(1, 2, valueOfFirstArgument),
    LEAD: windowed(1, 2, valueOfFirstArgument),
    FIRST_VALUE: windowed(1, 1, valueOfFirstArgument),
    LAST_VALUE: windowed(1, 1, valueOfFirstArgument),

    COALESCE: choosing('COALESCE', 100),
    IFNULL: choosing('COALESCE', 2),
    NULLIF: nullIf,

    LOWER: onText(1),
    UPPER: onText(1),
    TRIM: onText(1),
    LTRIM: onText(1),
    RTRIM: onText(1),
    REPLACE: onText(3),
    CONCAT: scalar(1, 100, (call) => ({
      node: expr.function('concat', ...from(0, call, (at) => inUtc(call.arg(at, TEXT)))),
      type: TEXT,
    })),
    INSTR: scalar(2, 2, (call) => ({ node: expr.function('position', ...texts(call)), type: INTEGER })),
    LENGTH: length,
    CHAR_LENGTH: length,
    SUBSTRING: substring,
    SUBSTR: substring,

    ABS: scalar(1, 1, (call) => {
      const value = number(call);
      return { node: call.call(value.node), ...typingOf(value) };
    }),
    ROUND: scalar(1, 2, (call) => {
      const value = number(call);
      const digits = call.count > 1 ? call.wholeNumber(1, MAX_SCALE) : 0;
      if (isInteger(value)) return { node: value.node, type: INTEGER };
      return { node: rounded(value.node, digits), type: isDecimal(value) ? decimal(digits) : DOUBLE };
    }),
    FLOOR: whole('FLOOR'),
    CEIL: whole('CEIL'),
    CEILING: whole('CEIL'),
    MOD: scalar(2, 2, (call) => arithmetic(call.dialect, '%', call.together())),
    POWER: scalar(2, 2, (call) => ({ node: call.call(double(call), double(call, 1)), type: DOUBLE })),
    SQRT: scalar(1, 1, (call) => ({ node: call.call(double(call)), type: DOUBLE })),

    DATE: scalar(1, 1, (call) => cast(call.arg(0), { type: 'date' })),
    YEAR: datePart('year'),
    MONTH: datePart('month'),
    DAY: datePart('day'),
    HOUR: datePart('hour'),
    MINUTE: datePart('minute'),
    SECOND: datePart('second'),
  }),
);
