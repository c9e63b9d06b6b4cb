import type { Expression, Query } from '@tenon/dialect';
import { jsonIn } from './json-comparison';
import type { OperatorDefinition } from './operator-definition';
import { list, type TakesList } from './signatures';
import type { Subject } from './subject';

/** A null in the list matches NULL. The query language differs on purpose: there, as in SQL, it matches nothing. */
export const isIn: OperatorDefinition<TakesList> = { create: list, test: membership };

export const notIn: OperatorDefinition<TakesList> = {
  create: list,
  test: (subject, values) => subject.not(membership(subject, values)),
};

function membership<Condition>(subject: Subject<Condition>, values: readonly unknown[]): Condition {
  // Only the builder has subqueries.
  const inQuery = !subject.field && values.length === 1 ? subject.inQuery(values[0]) : undefined;
  if (inQuery) return inQuery;
  // Documents are compared one by one. For an expression, `inSql` does this once the type is known.
  if (subject.field?.type.isDocument)
    return subject.or(values.map((value) => (value === null ? subject.isNull() : subject.compare('=', value))));
  const present = values.filter((value) => value !== null);
  const listed = subject.inList(present);
  return present.length === values.length ? listed : subject.or([listed, subject.isNull()]);
}

/**
 * The SQL of IN, for a list of expressions or a query. A field's plain values go through `inList`, which packs them.
 */
export function inSql(operand: Expression, candidates: readonly Expression[] | Query, isJson: boolean): Expression {
  return isJson ? jsonIn(operand, candidates) : { kind: 'in', operand, among: candidates };
}
