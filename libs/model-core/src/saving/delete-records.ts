import { expr, type Expression, type Parameter } from '@tenon/dialect';
import { TenonError } from '@tenon/errors';
import type { Field, Mapping, Relation } from '@tenon/model-mapping';
import { matchKeysExactly } from '../conditions/lists';
import { type Source, StatementContext } from '../conditions/source';
import { fillKeys } from '../loading/related-loader';
import { Selection } from '../querying/select';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import { savedKey } from '../records/saved-key';
import type { ModelSession } from '../session/model-session';
import { deletionMark, stampFor } from '../writing/automatic-values';
import { factsOf } from '../writing/table-facts';
import { byMapping } from './order-writes';
import type { Plan } from './plan';
import { changeOf, expectedVersion, staleRecord, updateRecord, whereUnchanged } from './update-record';

export function relationsOn(mapping: Mapping, action: 'cascade' | 'restrict'): Relation[] {
  return mapping.definition.relations
    .filter(({ spec }) => spec.options.onDelete === action)
    .map((property) => mapping.relation(property));
}

/** Conditions that find the rows which refer to these parents. */
export async function referringTo(
  session: ModelSession,
  source: Source,
  relation: Relation,
  parents: readonly RecordState[],
): Promise<Expression[]> {
  const { fields, references } = relation.key;
  await fillKeys(session, relation, parents);
  const keys = parents
    .map(({ row }) => references.map((field): Parameter => field.parameterOf(row[field.index] ?? null)))
    .filter((key) => !key.includes(null));
  return keys.length === 0 ? [] : matchKeysExactly(source, fields, keys, references);
}

export async function deleteLevel(
  session: ModelSession,
  journal: Journal,
  plan: Plan,
  level: readonly RecordState[],
  last: boolean,
): Promise<void> {
  const groups = byMapping(level, (state) => state);
  const now = Date.now();
  for (const [mapping, states] of groups) {
    const [removed, marked] = [true, false].map((hardDelete) =>
      states.filter((state) => plan.deletes.get(state) === hardDelete),
    ) as [RecordState[], RecordState[]];
    const isOnly =
      last &&
      groups.size === 1 &&
      (states.length === 1 || (marked.length === 0 && !mapping.version && mapping.key.length === 1));
    if (marked.length > 0) await checkRestrictions(session, mapping, marked, false);
    for (const state of marked) {
      const { deletedAt, updatedAt } = mapping;
      const marks: [Field, unknown][] = [[deletedAt!, deletionMark(deletedAt!, now)]];
      if (updatedAt) marks.push([updatedAt, stampFor(updatedAt, now)]);
      await updateRecord(session, journal, changeOf(state, marks), isOnly);
    }
    if (removed.length === 0) continue;
    await checkRestrictions(session, mapping, removed, true);
    await deleteJoinRows(session, mapping, removed);
    await deleteRows(session, mapping, removed, isOnly);
    for (const state of removed) journal.markDeleted(state);
  }
}

async function checkRestrictions(
  session: ModelSession,
  mapping: Mapping,
  states: readonly RecordState[],
  hardDelete: boolean,
): Promise<void> {
  for (const relation of relationsOn(mapping, 'restrict')) {
    const selection = new Selection(session, relation.key.child, { withDeleted: hardDelete, limit: 1 });
    for (const condition of await referringTo(session, selection.source, relation, states)) {
      const rows = await selection.rows(
        selection.statement({ columns: [{ value: expr.raw('1') }], where: selection.where(condition) }),
      );
      if (rows.length === 0) continue;
      const message = `This ${mapping.name} cannot be deleted while ${relation.property.label} has records. Delete or move them first.`;
      throw new TenonError('FOREIGN_KEY_VIOLATION', message, { table: relation.key.child.table.name });
    }
  }
}

async function deleteJoinRows(session: ModelSession, mapping: Mapping, states: readonly RecordState[]): Promise<void> {
  for (const relation of relationsOn(mapping, 'cascade').filter(({ kind }) => kind.usesJoinTable)) {
    const source = new StatementContext(session).root(relation.key.child);
    await deleteMatching(session, source, await referringTo(session, source, relation, states), false);
  }
}

export async function deleteMatching(
  session: ModelSession,
  source: Source,
  conditions: readonly Expression[],
  last: boolean,
): Promise<void> {
  const { mapping, table } = source;
  for (const condition of conditions) {
    const plan = mapping.dialect.compile({ kind: 'delete', table, where: source.where([condition], true) });
    await session.write(mapping, plan, undefined, last && condition === conditions.at(-1));
  }
}

/** A row that is already deleted is not an error, unless the model has a version column. */
async function deleteRows(
  session: ModelSession,
  mapping: Mapping,
  states: readonly RecordState[],
  last: boolean,
): Promise<void> {
  const source = new StatementContext(session).root(mapping);
  if (!mapping.version && states.length > 1)
    return deleteMatching(
      session,
      source,
      matchKeysExactly(
        source,
        mapping.key,
        states.map((state) => savedKey(state, 'delete')),
      ),
      last,
    );
  // A trigger that does the work itself reports no row, and the save then fails as stale.
  const mayFailLater = mapping.version && (await factsOf(session, mapping)).triggers.delete.skipsRows;
  for (const state of states) {
    const expected = expectedVersion(state);
    const slots = [...savedKey(state, 'delete'), ...(expected === undefined || expected === null ? [] : [expected])];
    const plan = mapping.plan(`delete ${expected === null ? 'null' : slots.length}`, () => ({
      kind: 'delete',
      table: source.table,
      where: whereUnchanged(source, expected, 0),
    }));
    const { affectedRows } = await session.write(mapping, plan, slots, last && !mayFailLater);
    if (affectedRows === 0 && mapping.version) throw staleRecord(state);
  }
}
