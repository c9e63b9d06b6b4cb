import { expr, type Expression, Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import { Operator } from '../inputs/operator';
import { fragmentOf } from './fragments';
import { inList } from './lists';
import { applyTest } from './operators/apply-test';
import { comparisonSql } from './operators/comparisons';
import { checkLikePattern } from './operators/patterns';
import type { ComparisonOperator, FieldSubject, WriteSql } from './operators/subject';
import type { Source } from './source';

/** The condition that a value or an operator puts on one field. */
export function fieldFilter(source: Source, field: Field, test: unknown, depth: number): Expression {
  return applyTest<Expression>(new FilteredField(source, field), test, depth);
}

/** Writes the operators' basic conditions for a field, with values encoded for its column. */
class FilteredField implements FieldSubject<Expression> {
  readonly not = expr.not;
  readonly and = expr.and;
  readonly or = expr.or;
  readonly #column: Expression;

  constructor(
    private readonly source: Source,
    readonly field: Field,
  ) {
    this.#column = source.column(field);
  }

  isNull(negated?: boolean): Expression {
    return expr.isNull(this.#column, negated);
  }

  compare(operator: ComparisonOperator, value: unknown): Expression {
    if (operator === '<>') return expr.not(this.compare('=', value));
    if (value instanceof Fragment) return expr.binary(this.#column, operator, fragmentOf(this.source, value));
    checkValue(this.field, value);
    return operator === '=' ? this.#equals(value) : this.#compareOrder(operator, value);
  }

  inList(values: readonly unknown[]): Expression {
    const { source, field } = this;
    for (const value of values) checkValue(field, value);
    return inList(
      source,
      field,
      values.map((value) => field.encode(value)),
    );
  }

  like(pattern: string): Expression {
    const { field } = this;
    checkLikePattern(pattern, field);
    return {
      kind: 'like',
      operand: this.#column,
      pattern: expr.value(pattern),
      ofText: field.type.isText,
    };
  }

  sql(values: readonly unknown[], write: WriteSql): Expression {
    const { source, field } = this;
    const bound = values.map((value) => {
      if (value instanceof Fragment) return expr.enclosed(fragmentOf(source, value));
      checkValue(field, value);
      return expr.value(value === null ? null : field.encode(value));
    });
    return expr.enclosed(write(this.#column, bound, source.mapping.dialect));
  }

  #equals(value: unknown): Expression {
    const { field } = this;
    const parameter = field.encode(value);
    const isJson = field.type.isDocument;
    if (!isJson && !field.canHold(parameter)) return this.#noMatch();
    return comparisonSql(this.#column, '=', expr.value(parameter), isJson);
  }

  #compareOrder(operator: ComparisonOperator, value: unknown): Expression {
    const { field } = this;
    if (!field.type.isOrdered) throw invalidQuery(`${field.label} is JSON, which has no order.`);
    const parameter = field.encode(value);
    // A value beyond the column's range is above all its values, or below them all.
    const side = field.overflow(parameter);
    if (side !== 0) return side > 0 === operator.startsWith('<') ? expr.not(this.#noMatch()) : this.#noMatch();
    if (!field.canHold(parameter))
      throw invalidQuery(`${field.label} can only be compared with one of its own values.`);
    return comparisonSql(this.#column, operator, expr.value(parameter), false);
  }

  /** False where the field has a value and unknown where it is NULL, like a comparison that fails. */
  #noMatch(): Expression {
    return expr.binary(this.#column, '<>', this.#column);
  }
}

function checkValue({ label, type }: Field, value: unknown): void {
  if (value === undefined)
    throw invalidQuery(`The filter has undefined for ${label}. Leave the field out, or use null to find NULL.`);
  if (value instanceof Operator)
    throw invalidQuery(`The filter for ${label} has op.${value.name} where a value belongs.`);
  if (type.isDocument) return;
  if (isPlainObject(value))
    throw invalidQuery(
      `The filter has a plain object for ${label}, which is not JSON. Operators are made by op, as in op.gt(1).`,
    );
  if (Array.isArray(value) && !type.isArray)
    throw invalidQuery(`The filter has an array for ${label}. To find any of several values, use op.in.`);
}
