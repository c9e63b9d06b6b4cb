import { dataTypeOf } from '@tenon/db-adapter';
import { type Column, type Dialect, expr, type Parameter } from '@tenon/dialect';

const SELECT = 'SELECT ';

/** Whether the column may hold one time in several forms, so that `=` on what is stored would miss some. */
export const holdsTimesAsGiven = (dialect: Dialect, column: Column | undefined): column is Column =>
  dialect.storesTimesAsGiven && column !== undefined && dataTypeOf(column).hasDate;

/** The text and parameters of a condition that finds these times as a model's filter would. */
export function timeCondition(dialect: Dialect, column: Column, times: readonly Parameter[]): [string, Parameter[]] {
  const operand = expr.typedColumn(column.name, undefined, column);
  const value = { kind: 'in', operand, among: times.map(expr.value) } as const;
  const plan = dialect.compile({ kind: 'select', columns: [{ value }] });
  return [plan.text().slice(SELECT.length), [...plan.bind()]];
}
