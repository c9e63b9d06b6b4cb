import { bare, expr } from '../sql/expressions';
import type { BinaryOperator, Expression, ExpressionOf, Select, Temporal } from '../sql/nodes';

// SQLite has no type for times. A column may hold `2024-05-01 12:00:00`, `2024-05-01T14:00+02:00` and a number side by
// side, so times are compared through a function that gives them one form. No index knows that function, so each
// comparison also gets a coarse range on the stored value, which follows from it and which an index can serve:
// whatever its offset, a time's text begins with a date that is at most one day from its date in UTC.

/** The SQL functions that Tenon's driver registers. */
export const SQLITE_TIME_FUNCTIONS: Readonly<Record<Temporal, string>> = {
  timestamp: 'tenon_timestamp',
  date: 'tenon_date',
};

export type TimeColumn = ExpressionOf<'column'> & { readonly temporal: Temporal };

export const isTimeColumn = (node: Expression): node is TimeColumn =>
  node.kind === 'column' && node.temporal !== undefined;

/** Numbers, and years with a sign, sort before this text, and every plain date after it. */
const BEFORE_DATES = "'.'";

/** The date some days from a time's. For what is no time, a limit that lets everything pass. */
const dayFrom = (time: Expression, days: number): Expression =>
  expr.raw('COALESCE(date(substr(', time, `, 1, 10), '${days} days'), ${days < 0 ? "''" : "x''"})`);

// Without the hints, the planner takes an OR of two ranges for most of the table, and scans it.
const notBefore = (column: TimeColumn, day: Expression): Expression =>
  expr.raw('(likelihood(', column, ' >= ', day, ', 0.01) OR likelihood(', column, ` < ${BEFORE_DATES}, 0.000001))`);

const before = (column: TimeColumn, day: Expression): Expression => expr.raw(column, ' < ', day);

/** Whether it costs nothing to write again, and is the same each time. */
export const isPlain = (node: Expression): boolean => ['column', 'value', 'slot'].includes(bare(node).kind);

/**
 * Ranges that hold wherever `column operator time` does.
 * @param time In the normal form.
 * @param onlyText The statement has left out the rows that hold numbers already.
 */
export function rangesFor(
  column: TimeColumn,
  operator: BinaryOperator,
  time: Expression,
  onlyText: boolean,
): Expression[] {
  const from = onlyText ? expr.raw(column, ' >= ', dayFrom(time, -1)) : notBefore(column, dayFrom(time, -1));
  return [
    ...(['=', '>', '>='].includes(operator) ? [from] : []),
    ...(['=', '<', '<='].includes(operator) ? [before(column, dayFrom(time, 2))] : []),
  ];
}

/** The time column that a query is first ordered by, if it only picks the first few of its rows. */
export function pagedBy({ orderBy, limit, distinct, groupBy, having, columns }: Select): TimeColumn | undefined {
  const by = orderBy?.[0]?.by;
  if (!by || !isTimeColumn(by) || !limit || distinct || groupBy?.length || having) return undefined;
  // An aggregate or a window function would need the other rows.
  return columns.every(({ value }) => value.kind === 'column' || value.kind === 'subquery') ? by : undefined;
}

/** Finds the stored text of the row that would end the page if texts sorted as their times do. An index has that order. */
export function lastOfPage({ from, joins, where, orderBy, limit, offset }: Select, column: TimeColumn): Select {
  return {
    kind: 'select',
    columns: [{ value: column }],
    from,
    joins,
    where: expr.and([where, expr.raw(column, ` >= ${BEFORE_DATES}`)]),
    orderBy: [{ by: expr.asStored(column), descending: orderBy![0]!.descending }],
    limit: expr.raw('1'),
    offset: offset ? expr.binary(limit!, '+', offset) : limit,
  };
}

/** A range that holds every row of the page: none is further past `last` than two opposite offsets can make it. */
export function rangeOfPage({ orderBy }: Select, column: TimeColumn, last: Expression): Expression {
  const range = orderBy![0]!.descending
    ? notBefore(column, dayFrom(last, -2))
    : expr.raw('likelihood(', before(column, dayFrom(last, 3)), ', 0.001)');
  return expr.raw(range, ' OR likelihood(', column, ' IS NULL, 0.000001)');
}
