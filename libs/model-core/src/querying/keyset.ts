import { expr, type Expression, type Parameter } from '@tenon/dialect';
import { type OrderTerm, totalOrder } from '../conditions/ordering';
import type { Selection } from './select';

/** A place in an order: the value of each term in the row before it, as the driver gave them. */
export type Position = readonly Parameter[];

export interface Slice {
  readonly rows: unknown[][];
  /** Absent when no row follows. */
  readonly next: Position | undefined;
}

/** Reads a selection slice by slice. Each starts where the last ended, whatever was inserted or deleted in between. */
export class Keyset {
  readonly order: readonly OrderTerm[];

  constructor(
    private readonly selection: Selection,
    purpose: string,
  ) {
    selection.mapping.requireKey(purpose);
    this.order = totalOrder(selection.source, selection.order);
  }

  async read(after: Position | undefined, size: number): Promise<Slice> {
    const { selection, order } = this;
    const statement = selection.statement({
      where: selection.where(after && this.#after(after)),
      orderBy: order,
      limit: expr.value(size + 1),
    });
    const columns = [
      ...statement.columns,
      ...order.map(({ by }, at) => ({ value: by, alias: `_key${at}`, compared: true })),
    ];
    const rows = await selection.rows({ ...statement, columns, offset: after ? undefined : statement.offset });
    const next = rows.length > size ? (rows[size - 1]!.slice(-order.length) as Position) : undefined;
    return { rows: rows.slice(0, size).map((row) => row.slice(0, -order.length)), next };
  }

  #after(position: Position): Expression {
    let rest: Expression | undefined;
    for (const [at, term] of [...this.order.entries()].reverse()) {
      const value = position[at]!;
      const ties = value === null ? expr.isNull(term.by) : expr.equal(term.by, expr.value(value));
      rest = expr.or([...beyond(term, value), rest && expr.and([ties, rest])]);
    }
    return expr.and([startOf(this.order[0]!, position[0]!), rest]);
  }
}

/** Where an index can start. It follows from the rest, but a planner does not see that through the comparison of a time. */
function startOf(term: OrderTerm, value: Parameter): Expression | undefined {
  const { by, descending } = term;
  if (by.kind !== 'column' || !by.temporal || value === null || beyond(term, value).length > 1) return undefined;
  return expr.binary(by, descending ? '<=' : '>=', expr.value(value));
}

/** The ways in which a row can come later by this term alone. */
function beyond({ by, descending, nulls, field, mapping, path }: OrderTerm, value: Parameter): Expression[] {
  const nullsLast = nulls ? nulls === 'last' : mapping.dialect.capabilities.nullsSortLast !== descending;
  if (value === null) return nullsLast ? [] : [expr.isNull(by, true)];
  const { nullable, nativeType, values = [] } = field.column;
  const orNull = nullsLast && (nullable || path !== field.name) ? [expr.isNull(by)] : [];
  if (!/^enum\(/i.test(nativeType)) return [expr.binary(by, descending ? '<' : '>', expr.value(value)), ...orNull];
  // An enum that is declared with its column sorts in the order of its members, but compares as text.
  const at = values.indexOf(value as string);
  return [
    { kind: 'in', operand: by, among: (descending ? values.slice(0, at) : values.slice(at + 1)).map(expr.value) },
    ...orNull,
  ];
}
