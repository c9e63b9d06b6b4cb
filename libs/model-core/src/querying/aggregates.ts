import { codecFor } from '@tenon/db-adapter';
import { expr, type Expression, type Select } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import type { Selection } from './select';

/** How many more digits than its column has an average of decimals keeps. */
const EXTRA_DIGITS = 10;

const ONE = expr.raw('1');
const ALL_ROWS: Partial<Select> = { orderBy: undefined, limit: undefined, offset: undefined, lock: undefined };

async function firstRow(
  selection: Selection,
  values: Expression[],
  more?: Partial<Select>,
): Promise<unknown[] | undefined> {
  const statement = selection.statement({ ...ALL_ROWS, columns: values.map((value) => ({ value })), ...more });
  return (await selection.rows(statement, false))[0];
}

export async function count(selection: Selection, also?: Expression): Promise<number> {
  return Number((await firstRow(selection, [expr.call('COUNT', expr.raw('*'))], { where: selection.where(also) }))![0]);
}

export async function exists(selection: Selection): Promise<boolean> {
  return (await firstRow(selection, [ONE], { limit: ONE })) !== undefined;
}

/** The first value in an order. MIN and MAX themselves exist only for some types. */
export async function extreme(selection: Selection, name: string, descending: boolean): Promise<unknown> {
  const field = selection.mapping.field(name);
  if (!field.type.isOrdered) throw invalidQuery(`${field.label} is JSON, which has no order.`);
  const by = selection.source.column(field);
  const row = await firstRow(selection, [by], {
    where: selection.where(expr.isNull(by, true)),
    orderBy: [{ by, descending }],
    limit: ONE,
  });
  return row ? field.codec.decode(row[0]) : null;
}

async function sumAndCount(
  selection: Selection,
  name: string,
): Promise<{ field: Field; total: unknown; rows: number }> {
  const { mapping, source } = selection;
  const field = mapping.field(name);
  if (!field.type.isNumeric)
    throw invalidQuery(`${field.label} is of type ${field.column.type}, and only numbers can be added up.`);
  const [total, rows] = (await firstRow(
    selection,
    ['SUM', 'COUNT'].map((call) => expr.call(call, source.column(field))),
  ))!;
  const { decode } = field.type.isApproximate ? codecFor({ type: 'double' }, mapping.dialect) : field.codec;
  return { field, total: total === null ? null : decode(total), rows: Number(rows) };
}

export async function sum(selection: Selection, name: string): Promise<unknown> {
  return (await sumAndCount(selection, name)).total;
}

/** Worked out here, since no two engines agree on how many digits an average has. */
export async function average(selection: Selection, name: string): Promise<unknown> {
  const { field, total, rows } = await sumAndCount(selection, name);
  if (total === null) return null;
  if (!field.type.isDecimal) return Number(total) / rows;
  const [, sign, whole, fraction = ''] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(total as string) ?? [];
  if (whole === undefined) return total;
  const scale = fraction.length + EXTRA_DIGITS;
  const units = (BigInt(whole + fraction) * 10n ** BigInt(EXTRA_DIGITS) * 2n + BigInt(rows)) / (2n * BigInt(rows));
  const digits = units.toString().padStart(scale + 1, '0');
  const decimals = digits.slice(-scale).replace(/0+$/, '').padEnd(fraction.length, '0');
  return `${units === 0n ? '' : sign}${digits.slice(0, -scale)}${decimals && `.${decimals}`}`;
}
