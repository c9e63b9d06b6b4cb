import { type Assignment, expr, type Expression, Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import type { Definition, Field } from '@tenon/model-mapping';
import { filterOf } from '../conditions/filter';
import { fragmentOf } from '../conditions/fragments';
import { type Source, StatementContext } from '../conditions/source';
import { Operator } from '../inputs/operator';
import type { ModelSession } from '../session/model-session';
import { deletionMark, stampFor } from '../writing/automatic-values';
import { RowChecks } from '../writing/row-checks';
import type { BulkResult } from './bulk-result';
import { writeMatching } from './write-matching';

export interface WhereOptions {
  /** An empty filter is refused unless this says that it is meant. */
  allRows?: boolean;
  /** Takes in soft-deleted rows. */
  withDeleted?: boolean;
  /** Removes the rows of a model that would otherwise only mark them as deleted. */
  force?: boolean;
}

export function nextVersion(source: Source, version: Field): Assignment {
  return {
    column: version.column.name,
    value: expr.binary(expr.call('COALESCE', source.column(version), expr.raw('0')), '+', expr.raw('1')),
  };
}

export function updateWhere(
  session: ModelSession,
  definition: Definition,
  where: unknown,
  changes: unknown,
  options: WhereOptions,
): Promise<BulkResult> {
  if (!isPlainObject(changes))
    throw invalidQuery(`The changes of updateWhere are an object of fields, not ${kindOf(changes)}.`);
  return session.use(definition, (mapping) => {
    const source = new StatementContext(session).root(mapping);
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    if (given.length === 0) throw invalidQuery('updateWhere was given no field to change.');
    const set = assignmentsOf(source, new Map(given.map(([name, value]) => [mapping.field(name), value])));
    return writeMatching(
      session,
      source,
      source.where([conditionOf(source, where, options, 'updateWhere')], options.withDeleted),
      set,
    );
  });
}

export function deleteWhere(
  session: ModelSession,
  definition: Definition,
  where: unknown,
  options: WhereOptions,
): Promise<BulkResult> {
  return session.use(definition, (mapping) => {
    const source = new StatementContext(session).root(mapping);
    const mark = options.force === true ? undefined : mapping.deletedAt;
    const set = mark && assignmentsOf(source, new Map([[mark, deletionMark(mark, Date.now())]]));
    return writeMatching(
      session,
      source,
      source.where([conditionOf(source, where, options, 'deleteWhere')], !mark),
      set,
    );
  });
}

function conditionOf(source: Source, where: unknown, { allRows }: WhereOptions, call: string): Expression | undefined {
  const condition = filterOf(source, where);
  if (condition || allRows === true) return condition;
  throw invalidQuery(
    `${call} has an empty filter, which would take every ${source.mapping.name}. If that is meant, pass { allRows: true }.`,
  );
}

/** The changes, and with them the next version and the time. */
export function assignmentsOf(source: Source, changes: ReadonlyMap<Field, unknown>): Assignment[] {
  const { mapping, context } = source;
  const { updatedAt, version } = mapping;
  const checks = new RowChecks(mapping, context.caller.tenant);
  const all =
    updatedAt && !changes.has(updatedAt)
      ? [...changes, [updatedAt, stampFor(updatedAt, Date.now())] as const]
      : [...changes];
  const set = all.map(([field, value]): Assignment => {
    if (!field.updatable) throw invalidQuery(`${field.label} cannot be updated.`);
    const isPlain =
      !(value instanceof Operator || value instanceof Fragment) || (field === mapping.tenant && mapping.confined);
    return {
      column: field.column.name,
      value: isPlain ? expr.value(checks.value(field, value) ?? null) : computed(source, field, value),
    };
  });
  checks.throwIfAny();
  return version && !changes.has(version) ? [...set, nextVersion(source, version)] : set;
}

function computed(source: Source, field: Field, change: Operator | Fragment): Expression {
  if (change instanceof Fragment) return fragmentOf(source, change);
  const { name, operands } = change;
  if (name !== 'increment' && name !== 'decrement')
    throw invalidQuery(`op.${name} is for a filter. ${field.label} takes a value, op.increment or op.decrement.`);
  if (!field.type.isNumeric)
    throw invalidQuery(`op.${name} needs a number, and ${field.label} is of type ${field.column.type}.`);
  const { scale } = field.column;
  const { exactDecimals } = source.mapping.dialect.capabilities;
  const amount = field.encode(operands[0]);
  // Text in a sum would be taken for a double by one engine; another keeps doubles, whose sums drift from the scale.
  const digits = typeof amount === 'string' && /^-?\d+(?:\.(\d+))?$/.exec(amount);
  const by = digits
    ? expr.raw('CAST(', expr.value(amount), ` AS DECIMAL(65, ${Math.min(digits[1]?.length ?? 0, 30)}))`)
    : expr.value(amount);
  const sum = expr.binary(source.column(field), name === 'increment' ? '+' : '-', by);
  return field.type.isDecimal && !exactDecimals && scale !== null ? expr.call('ROUND', sum, expr.value(scale)) : sum;
}
