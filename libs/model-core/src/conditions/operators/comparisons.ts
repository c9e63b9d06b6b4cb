import { expr, type Expression } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import { sameJson } from './json-comparison';
import type { OperatorDefinition } from './operator-definition';
import { comparison, range, type Ranks, type TakesRange, type TakesValue } from './signatures';
import type { ComparisonOperator, Subject } from './subject';

/** `eq(null)` means IS NULL. The query language differs on purpose: there, as in SQL, `= NULL` matches no row. */
export const eq: OperatorDefinition<TakesValue> = {
  create: comparison,
  test: (subject, [value]) => (value === null ? subject.isNull() : subject.compare('=', value)),
};

/** `ne(null)` means IS NOT NULL. In the query language, `<> NULL` matches no row. */
export const ne: OperatorDefinition<TakesValue> = {
  create: comparison,
  test: (subject, [value]) => (value === null ? subject.isNull(true) : subject.compare('<>', value)),
};

export const gt = inequality('>');
export const gte = inequality('>=');
export const lt = inequality('<');
export const lte = inequality('<=');

/**
 * A field is compared with each end by itself, since either end may be outside its column's range; a null end is
 * refused. An expression gets SQL's BETWEEN, which evaluates it once and allows a null end.
 */
export const between: OperatorDefinition<TakesRange> = {
  create: range,
  test: (subject, [low, high]) =>
    subject.field
      ? subject.and([compareOrder(subject, '>=', low), compareOrder(subject, '<=', high)])
      : subject.between(low, high),
};

function inequality(operator: ComparisonOperator): OperatorDefinition<Ranks> {
  return { create: comparison, test: (subject, [value]) => compareOrder(subject, operator, value) };
}

/** Refuses null. In the query language, `> NULL` is allowed and matches no row. */
function compareOrder<Condition>(subject: Subject<Condition>, operator: ComparisonOperator, value: unknown): Condition {
  if (value !== null) return subject.compare(operator, value);
  const advice = subject.field
    ? `To find where ${subject.field.label} has a value, use op.ne(null).`
    : 'To find what has a value, use ne(null).';
  throw invalidQuery(`Nothing is greater or less than null. ${advice}`);
}

/** The SQL of a comparison. JSON documents are equal if their content is. */
export function comparisonSql(
  left: Expression,
  operator: ComparisonOperator,
  right: Expression,
  isJson: boolean,
): Expression {
  if (isJson && operator === '=') return sameJson(left, right);
  if (isJson && operator === '<>') return expr.not(sameJson(left, right));
  return expr.binary(left, operator, right);
}
