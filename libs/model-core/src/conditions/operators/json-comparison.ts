import { expr, type Expression, type Query, type Select } from '@tenon/dialect';

// Filters, the builder and the query language all compare JSON through these.

/** A document in a form that is equal where the documents are, whatever their spacing and order of keys. NULL stays NULL. */
const comparableJson = (document: Expression): Expression => expr.function('comparableJson', document);

/** Unknown where either side is NULL, like any other comparison. */
export const sameJson = (one: Expression, other: Expression): Expression =>
  expr.equal(comparableJson(one), comparableJson(other));

/** @param among Documents, or a query that selects one. */
export function jsonAmong(document: Expression, among: readonly Expression[] | Query): Expression {
  // MySQL has no IN for a list of JSON values.
  if (!('kind' in among)) return expr.or(among.map((other) => sameJson(document, other)));
  const comparable = (select: Select): Select => ({
    ...select,
    columns: select.columns.map((column) => ({ ...column, value: comparableJson(column.value) })),
  });
  return {
    kind: 'in',
    operand: comparableJson(document),
    among: among.kind === 'select' ? comparable(among) : { ...among, queries: among.queries.map(comparable) },
  };
}
