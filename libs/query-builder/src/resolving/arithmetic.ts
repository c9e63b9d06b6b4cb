import { dataTypeOf } from '@tenon/db-adapter';
import { type BinaryOperator, type Dialect, expr, type Expression, type ValueType } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import { MAX_SCALE, MAX_DIGITS } from '../tree/cast-types';
import {
  commonTyping,
  condition,
  decimal,
  DOUBLE,
  INTEGER,
  inUtc,
  isDecimal,
  isInexact,
  isInteger,
  isNumber,
  scaleOf,
  type Typed,
} from './typed';

/** How many more digits after the point a quotient or an average of decimals has. */
const EXTRA_DIGITS = 4;
const ZERO = expr.raw('0');

const plus = (a: number | undefined, b: number | undefined): number | undefined =>
  a === undefined || b === undefined ? undefined : Math.min(a + b, MAX_SCALE);

export const finerDecimal = (typed: Typed): ValueType => decimal(plus(scaleOf(typed), EXTRA_DIGITS));

export const rounded = (node: Expression, digits: number): Expression =>
  expr.function('round', node, expr.raw(String(digits)));

/** Rounds a decimal to its scale on an engine that stores decimals as doubles, where 0.1 + 0.2 would not equal 0.3. */
export function exact(dialect: Dialect, typed: Typed): Typed {
  const scale = isDecimal(typed) && !dialect.capabilities.exactDecimals ? scaleOf(typed) : undefined;
  return scale === undefined ? typed : { ...typed, node: rounded(typed.node, scale) };
}

/** A condition counts as 1 or 0. */
export function asNumber(typed: Typed, user: string): Typed {
  if (typed.type === undefined || isNumber(typed)) return typed;
  if (dataTypeOf(typed.type).isBoolean) return { node: expr.cast(typed.node, { type: 'integer' }), type: INTEGER };
  const subject = typed.origin?.field.label ?? 'this';
  throw invalidQuery(`${user} takes numbers, and ${subject} is of type ${typed.type.type}.`);
}

/** The same answer on every engine: integers divide to an integer, and dividing by zero gives NULL. */
export function arithmetic(dialect: Dialect, operator: BinaryOperator, operands: readonly Typed[]): Typed {
  const [left, right] = operands.map((operand) => asNumber(operand, `The operator ${operator}`)) as [Typed, Typed];
  const by = operator === '/' || operator === '%' ? expr.call('NULLIF', right.node, ZERO) : right.node;
  const node = expr.binary(left.node, operator, by);
  if (!left.type || !right.type) return { node };
  if (isInteger(left) && isInteger(right))
    return { node: operator === '/' ? expr.function('quotient', left.node, by) : node, type: INTEGER };
  if (operator === '%') throw invalidQuery('A remainder is that of two integers. Cast both sides to integer.');
  if (isInexact(left) || isInexact(right)) return { node, type: DOUBLE };
  if (operator === '/') {
    // MySQL works to the dividend's scale, and SQLite holds 5.00 as an integer.
    const scale = plus(scaleOf(left), 2 * EXTRA_DIGITS);
    const dividend = expr.cast(left.node, { ...decimal(scale), size: scale === undefined ? null : MAX_DIGITS });
    return { node: expr.binary(dividend, '/', by), type: finerDecimal(left) };
  }
  const { type } =
    operator === '*' ? { type: decimal(plus(scaleOf(left), scaleOf(right))) } : commonTyping([left, right]);
  return exact(dialect, { node, type });
}

export function cast(typed: Typed, to: ValueType): Typed {
  const from = typed.type?.type;
  if (to.type === 'boolean')
    return from === 'boolean' ? typed : condition(expr.binary(asNumber(typed, 'A cast to boolean').node, '<>', ZERO));
  let node = inUtc(typed);
  if (from === 'boolean' && isNumber({ type: to })) node = asNumber(typed, 'CAST').node;
  // Without this, SQLite would truncate where the other engines round.
  if (isInteger({ type: to }) && (isDecimal(typed) || isInexact(typed))) node = rounded(node, 0);
  return { node: expr.cast(node, to), type: to };
}
