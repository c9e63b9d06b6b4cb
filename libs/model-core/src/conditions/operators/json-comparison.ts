import { expr, type Expression, type Query, type Select } from '@tenon/dialect';

// Filters, the builder and the query language all compare JSON through these.

/** Normalises a document, so that spacing and the order of keys do not affect equality. NULL stays NULL. */
const comparableJson = (document: Expression): Expression => expr.function('comparableJson', document);

/** Unknown where either side is NULL, like any other comparison. */
export const sameJson = (one: Expression, other: Expression): Expression =>
  expr.equal(comparableJson(one), comparableJson(other));

/** @param candidates Documents, or a query that selects one. */
export function jsonIn(document: Expression, candidates: readonly Expression[] | Query): Expression {
  // MySQL has no IN for a list of JSON values.
  if (!('kind' in candidates)) return expr.or(candidates.map((other) => sameJson(document, other)));
  const comparable = (select: Select): Select => ({
    ...select,
    columns: select.columns.map((column) => ({ ...column, value: comparableJson(column.value) })),
  });
  return {
    kind: 'in',
    operand: comparableJson(document),
    among:
      candidates.kind === 'select'
        ? comparable(candidates)
        : { ...candidates, queries: candidates.queries.map(comparable) },
  };
}
