import { expr, type Expression, type Parameter, type Update } from '@tenon/dialect';
import { TenonError } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import { equalSlots } from '../conditions/keys';
import { type Source, StatementContext } from '../conditions/source';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { indexesOf } from '../writing/insert-batches';
import { ReferenceCheck } from '../writing/reference-check';
import { factsOf } from '../writing/table-facts';
import { applyStoredValue } from './apply-stored-value';
import { mayThrowOnAssign } from './may-throw-on-assign';
import type { Write } from './plan';
import { UpdatedKey } from './updated-key';

interface Change extends Pick<Write, 'state' | 'values' | 'params'> {
  /** The save itself chose the new values, so the record does not hold them yet. */
  readonly isAutomatic?: boolean;
}

export function staleRecord({ mapping }: RecordState): TenonError {
  const { name, version, table } = mapping!;
  const what = version ? 'changed or deleted' : 'deleted';
  return new TenonError(
    'STALE_RECORD',
    `This ${name} has been ${what} since it was loaded, so nothing was written. Load it again.`,
    { table: table.name },
  );
}

/** The version that the row must still have. If the user has set the field, as from a form, that value is used. */
export function expectedVersion({ mapping, record, row }: RecordState): Parameter | undefined {
  const { version } = mapping!;
  const seen = version && (version.read(record) ?? row[version.index]);
  return seen === undefined || seen === null ? seen : version!.encode(seen);
}

/** The condition for one row. Its slots start at `first`: the key, and then the version unless that is NULL. */
export function whereUnchanged(source: Source, expected: Parameter | undefined, first: number): Expression | undefined {
  const { key, version } = source.mapping;
  const fields = expected === undefined || expected === null ? key : [...key, version!];
  return source.where(
    [...equalSlots(source, fields, first), expected === null ? expr.isNull(source.column(version!)) : undefined],
    true,
  );
}

/**
 * @param last Nothing follows that could fail.
 * @param counts The row's version is checked, and goes up by one.
 */
export async function updateRecord(
  session: ModelSession,
  journal: Journal,
  change: Change,
  last: boolean,
  counts = true,
): Promise<void> {
  const { state, params } = change;
  const mapping = state.mapping!;
  const expected = counts ? expectedVersion(state) : undefined;
  if (expected !== undefined)
    params[mapping.version!.index] = typeof expected === 'bigint' ? expected + 1n : Number(expected) + 1;
  const fields = mapping.fields.filter(({ index }) => params[index] !== undefined);
  if (fields.length === 0) return;

  const facts = await factsOf(session, mapping);
  const key = new UpdatedKey(session, facts, change);
  const isReturned = (field: Field): boolean =>
    field.column.generated !== undefined || (key.mayChange && mapping.key.includes(field));
  const returning = mapping.dialect.capabilities.updateReturning ? mapping.fields.filter(isReturned) : [];
  const slots = [...fields.map(({ index }) => params[index]!), ...key.before];
  if (expected !== undefined && expected !== null) slots.push(expected);
  const shape = `${indexesOf(fields)} ${expected === null ? 'null' : slots.length} ${returning.length} ${key.rowId.length}`;
  const plan = mapping.plan(`update ${shape}`, (): Update => ({
    kind: 'update',
    table: mapping.table,
    set: fields.map(({ column }, at) => ({ column: column.name, value: expr.slot(at) })),
    where: whereUnchanged(new StatementContext(session).root(mapping), expected, fields.length),
    returning: returning.map(({ column }) => column.name).concat(key.rowId),
  }));

  const references = new ReferenceCheck(session, mapping, facts, 'update', [change], () => key.condition());
  const mayFailLater =
    references.isNeeded || key.mustBeRead || facts.triggers.update.skipsRows || mayThrowOnAssign(change, returning);
  const update = async (): Promise<void> => {
    if (key.mustBeRead) await key.prepare();
    const reply = await references.around(
      () => session.write(mapping, plan, slots, last && !mayFailLater),
      ({ affectedRows }) => affectedRows > 0,
    );
    if (reply.affectedRows === 0) throw staleRecord(state);

    const stored = new Map(returning.map((field, at) => [field, reply.rows[0]![at]]));
    if (key.mustBeRead) for (const [field, value] of await key.read(stored, reply.rows[0])) stored.set(field, value);
    const row = state.row.slice();
    for (const field of fields)
      if (!stored.has(field))
        applyStoredValue(journal, change, row, field, params[field.index], change.isAutomatic ?? false);
    for (const [field, value] of stored) applyStoredValue(journal, change, row, field, value, true);
    journal.markUpdated(state, row);
  };
  await (mayFailLater && !session.inTransaction ? session.atomically(update) : update());
}

/** An update of fields that the save itself sets, whatever else the record has pending. */
export function changeOf(state: RecordState, given: readonly (readonly [Field, unknown])[]): Change {
  const params: Change['params'] = [];
  for (const [field, value] of given) params[field.index] = field.codec.store(value);
  return { state, params, values: state.mapping!.fields.map((field) => field.read(state.record)), isAutomatic: true };
}
