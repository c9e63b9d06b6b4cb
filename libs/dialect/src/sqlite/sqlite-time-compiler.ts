import type { Dialect } from '../base/dialect';
import { bare, expr } from '../sql/expressions';
import type {
  Assignment,
  BinaryOperator,
  Expression,
  ExpressionOf,
  Parameter,
  Select,
  Selection,
  Temporal,
  Union,
} from '../sql/nodes';
import { SqliteCompiler } from './sqlite-compiler';
import {
  isPlain,
  isTimeColumn,
  pagedBy,
  rangeOfPage,
  rangesFor,
  SQLITE_TIME_FUNCTIONS,
  type TimeColumn,
} from './stored-times';

/** Each comparison with its sides swapped. */
const MIRRORED: Partial<Record<BinaryOperator, BinaryOperator>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** A time whose text begins with its date in UTC. */
const IN_UTC = /^\d{4}-\d\d-\d\d[ T\d:.]*Z?$/;

/** Compares and orders a `temporal` column by its time, whatever form it is stored in. See `stored-times.ts`. */
export class SqliteTimeCompiler extends SqliteCompiler {
  /** Queries that leave out the rows in which a column holds a number. */
  readonly #textQueries = new Map<Select, TimeColumn>();
  /** The column whose numbers are left out by the query now being compiled. */
  #onlyText: TimeColumn | undefined;

  /** @param hasFunctions The driver has registered `SQLITE_TIME_FUNCTIONS`. A custom adapter has not. */
  constructor(
    dialect: Dialect,
    private readonly hasFunctions: boolean,
  ) {
    super(dialect);
  }

  protected override expression(node: Expression): string {
    if (isTimeColumn(node)) return this.expression(this.#normalized(node, node.temporal));
    if (node.kind === 'between' && isTimeColumn(node.operand)) {
      const { operand, low, high } = node;
      return this.expression(expr.and([expr.binary(operand, '>=', low), expr.binary(operand, '<=', high)]));
    }
    if (node.kind === 'isNull' || node.kind === 'like')
      return super.expression({ ...node, operand: expr.asStored(node.operand) });
    if (node.kind !== 'raw') return super.expression(node);
    return super.expression(
      expr.raw(...node.parts.map((part) => (typeof part === 'string' ? part : expr.asStored(part)))),
    );
  }

  protected override selection(selection: Selection): string {
    return super.selection(selection.compared ? selection : { ...selection, value: expr.asStored(selection.value) });
  }

  protected override assignments(set: readonly Assignment[]): string {
    return super.assignments(set.map(({ column, value }) => ({ column, value: expr.asStored(value) })));
  }

  protected override binary(node: ExpressionOf<'binary'>): string {
    const { operator } = node;
    const mirrored = MIRRORED[operator];
    const temporal = [node.left, node.right].find(isTimeColumn)?.temporal;
    if (!mirrored || !temporal) return super.binary(node);
    const [left, right] = [this.#normalized(node.left, temporal), this.#normalized(node.right, temporal)];
    const ranges = [
      ...(isPlain(node.right) ? this.#ranges(node.left, operator, right) : []),
      ...(isPlain(node.left) ? this.#ranges(node.right, mirrored, left) : []),
    ];
    return this.expression(expr.and([...ranges, expr.binary(left, operator, right)]));
  }

  protected override in(node: ExpressionOf<'in'>): string {
    const { operand, among } = node;
    if (!isTimeColumn(operand) || 'kind' in among) return super.in(node);
    // If the list has a NULL, IN gives NULL for no match, but ranges would give false. So such a list gets no ranges.
    const values = among.map(bare).map((item) => (item.kind === 'value' ? item.value : null));
    const times = among.map((item) => this.#normalized(item, operand.temporal));
    return this.#rangesAround(operand, values) + super.in({ ...node, among: times });
  }

  protected override inPacked(node: ExpressionOf<'inPacked'>): string {
    const { operand, list } = node;
    if (!isTimeColumn(operand)) return super.inPacked(node);
    const values = list.kind === 'value' ? (JSON.parse(list.value as string) as Parameter[]) : [];
    const times = expr.raw(
      'SELECT ',
      this.#normalized(expr.raw('value'), operand.temporal),
      ' FROM json_each(',
      list,
      ')',
    );
    return `${this.#rangesAround(operand, values)}${this.operand(operand)} IN (${this.expression(times)})`;
  }

  // A compound query can be ordered only by its columns as they are.
  protected override union(node: Union): string {
    if (!node.orderBy?.some(({ by }) => isTimeColumn(by))) return super.union(node);
    const rows = super.union({ ...node, orderBy: undefined, limit: undefined, offset: undefined });
    return `SELECT * FROM (${rows})${this.orderBy(node.orderBy)}${this.page(node)}`;
  }

  protected override select(node: Select): string {
    const outer = this.#onlyText;
    this.#onlyText = this.#textQueries.get(node);
    const text = super.select(this.#narrowed(node));
    this.#onlyText = outer;
    return text;
  }

  /** Adds a range to a query for the first few rows by time, so that SQLite need not sort the whole table. */
  #narrowed(node: Select): Select {
    const column = pagedBy(node);
    if (!column) return node;
    // The range repeats the query's condition, which is safe only if that gives the same answer each time.
    if (/\brandom/i.test(new SqliteCompiler(this.dialect).compile(node).text())) return node;
    const range = rangeOfPage(node, column, (query) => {
      this.#textQueries.set(query, column);
      return { kind: 'subquery', query };
    });
    return { ...node, where: expr.and([range, node.where]) };
  }

  #normalized(node: Expression, fallback: Temporal): Expression {
    const temporal = isTimeColumn(node) ? node.temporal : fallback;
    const stored = expr.asStored(node);
    if (this.hasFunctions) return expr.call(SQLITE_TIME_FUNCTIONS[temporal], stored);
    return expr.call(
      'COALESCE',
      expr.cast(expr.call('datetime', stored, expr.raw("'auto', 'subsec'")), { type: temporal }),
      stored,
    );
  }

  #ranges(node: Expression, operator: BinaryOperator, time: Expression): Expression[] {
    if (!isTimeColumn(node)) return [];
    const onlyText = node.name === this.#onlyText?.name && node.table === this.#onlyText.table;
    return rangesFor(node, operator, time, onlyText);
  }

  /** Range conditions from the list's earliest time to its latest, followed by AND. Empty unless all are UTC text. */
  #rangesAround(operand: TimeColumn, values: readonly Parameter[]): string {
    if (values.length === 0 || !values.every((value) => typeof value === 'string' && IN_UTC.test(value))) return '';
    const sorted = [...(values as string[])].sort();
    const ranges = [
      ...this.#ranges(operand, '>=', expr.value(sorted[0]!)),
      ...this.#ranges(operand, '<=', expr.value(sorted.at(-1)!)),
    ];
    return `${this.expression(expr.and(ranges))} AND `;
  }
}
