import type { Dialect, Expression } from '@tenon/dialect';
import type { Field } from '@tenon/model-mapping';

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** Writes a condition in SQL, from what is tested and the values that it is tested against. */
export type WriteSql = (operand: Expression, values: readonly Expression[], dialect: Dialect) => Expression;

/** A condition is a SQL expression in a filter, and a term of the tree in the builder. */
export interface Logic<Condition> {
  not(condition: Condition): Condition;
  and(conditions: readonly Condition[]): Condition;
  or(conditions: readonly Condition[]): Condition;
}

/** The basic conditions that operators are made of. A subject checks and encodes the values that it is given. */
interface BasicConditions<Condition> extends Logic<Condition> {
  isNull(negated?: boolean): Condition;
  /** @param value Not null. */
  compare(operator: ComparisonOperator, value: unknown): Condition;
  /** @param values None is null. */
  inList(values: readonly unknown[]): Condition;
  like(pattern: string): Condition;
  /** For a condition that the methods above cannot express. The values are bound with the subject's type. */
  sql(values: readonly unknown[], write: WriteSql): Condition;
}

/** A model's field in a filter. Its type is already known. */
export interface FieldSubject<Condition> extends BasicConditions<Condition> {
  readonly field: Field;
}

/** An expression of the builder. Its type is not known until the statement runs. */
export interface ExpressionSubject<Condition> extends BasicConditions<Condition> {
  readonly field?: undefined;
  between(low: unknown, high: unknown): Condition;
  /** Undefined if `given` is not a query. */
  inQuery(given: unknown): Condition | undefined;
}

/** What an operator tests. */
export type Subject<Condition> = FieldSubject<Condition> | ExpressionSubject<Condition>;

/** A relation in a filter. */
export interface RelationSubject {
  /** Some related record passes the filter. */
  anyPasses(where: unknown): Expression;
  /** The filter is false for some related record, or is unknown because of a NULL. */
  anyFails(where: unknown): Expression;
}
