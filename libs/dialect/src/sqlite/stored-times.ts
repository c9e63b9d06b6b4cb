import { bare, expr } from '../sql/expressions';
import type { BinaryOperator, Expression, ExpressionOf, Select, Temporal } from '../sql/nodes';

// SQLite has no type for times. One column may hold `2024-05-01 12:00:00`, `2024-05-01T14:00+02:00` and a number, so
// times are compared through a function that normalizes them. No index covers that function, so each comparison also
// gets a coarse range on the stored value, which an index can serve. The range loses no rows: whatever its offset, a
// time's text begins with a date that is at most one day from its date in UTC.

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

/** The date `days` days after `time`. If `time` is not a valid time, this is a bound that every value passes. */
const dayFrom = (time: Expression, days: number): Expression =>
  expr.raw('COALESCE(date(substr(', time, `, 1, 10), '${days} days'), ${days < 0 ? "''" : "x''"})`);

// Without the hints, the planner takes an OR of two ranges for most of the table, and scans it.
const notBefore = (column: TimeColumn, day: Expression): Expression =>
  expr.raw('(likelihood(', column, ' >= ', day, ', 0.01) OR likelihood(', column, ` < ${BEFORE_DATES}, 0.000001))`);

const before = (column: TimeColumn, day: Expression): Expression => expr.raw(column, ' < ', day);

/** Whether the expression is cheap to repeat in a statement, and has the same value each time. */
export const isPlain = (node: Expression): boolean => ['column', 'value', 'slot'].includes(bare(node).kind);

/**
 * Range conditions that are true for every row where `column operator time` is true.
 * @param time The time, already normalized.
 * @param onlyText The statement already leaves out the rows that hold numbers.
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

/** Selects the stored text of the row at `offset`, with the rows ordered by that text, so that an index can be used. */
function textAt({ from, joins, where, orderBy }: Select, column: TimeColumn, offset?: Expression): Select {
  return {
    kind: 'select',
    columns: [{ value: column }],
    from,
    joins,
    where: expr.and([where, expr.raw(column, ` >= ${BEFORE_DATES}`)]),
    orderBy: [{ by: expr.asStored(column), descending: orderBy![0]!.descending }],
    limit: expr.raw('1'),
    offset,
  };
}

/**
 * A condition that every row of a page meets, and few other rows do. It finds the row that would end the page if rows
 * were ordered by their stored text, and allows enough days beyond it to cover two opposite UTC offsets. Numbers and
 * NULLs always pass.
 * @param subquery Makes an expression of a query. Each query leaves out the rows in which the column holds a number.
 */
export function rangeOfPage(page: Select, column: TimeColumn, subquery: (query: Select) => Expression): Expression {
  const { where, orderBy, limit, offset } = page;
  const last = subquery(textAt(page, column, offset ? expr.binary(limit!, '+', offset) : limit));
  const rare = (...parts: (string | Expression)[]): Expression => expr.raw('likelihood(', ...parts, ', 0.0001)');
  const texts = orderBy![0]!.descending
    ? rare(column, ' >= ', dayFrom(last, -2))
    : expr.and([
        // The planner can use only one OR, so the lower bound from the query's own condition is repeated here.
        where && rare(column, ' >= ', subquery(textAt(page, column))),
        rare(before(column, dayFrom(last, 3))),
      ]);
  // For a column that is NOT NULL, the planner turns IS NULL into a constant, and then uses no index for the OR.
  return expr.or([texts, rare(column, ` < ${BEFORE_DATES}`), rare(column, ' IS NULLIF(0, 0)')]);
}
