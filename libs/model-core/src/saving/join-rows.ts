import { type Conflict, expr } from '@tenon/dialect';
import { type Field, type ForeignKey, type Mapping, uniqueKeysOf } from '@tenon/model-mapping';
import { matchKeysExactly } from '../conditions/lists';
import { type StatementCaller, StatementContext } from '../conditions/source';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { valuesOnInsert } from '../writing/automatic-values';
import { asUniqueViolation, checkAllAreOurs, conflictsOnAnyKey, failingUnless, givenKeys } from '../writing/conflicts';
import { insertBatches, insertStatement } from '../writing/insert-batches';
import { ReferenceCheck } from '../writing/reference-check';
import { RowChecks } from '../writing/row-checks';
import { factsOf } from '../writing/table-facts';
import { deleteMatching } from './delete-records';
import type { JoinChange } from './plan';

interface JoinRows {
  readonly mapping: Mapping;
  readonly fields: readonly Field[];
  readonly references: readonly Field[];
  /** Each pair once, though it may have been edited from both sides. */
  readonly pairs: Map<string, unknown[]>;
}

function joinRowsOf(changes: readonly JoinChange[]): JoinRows[] {
  const tables = new Map<string, JoinRows>();
  for (const { relation, owner, member } of changes) {
    const ends: [ForeignKey, RecordState][] = [
      [relation.key, owner],
      [relation.otherKey!, member],
    ];
    ends.sort(([a], [b]) => (a.fields[0]!.label < b.fields[0]!.label ? -1 : 1));
    const { child: mapping } = relation.key;
    const fields = ends.flatMap(([key]) => key.fields);
    const id = JSON.stringify([mapping.table.name, fields.map(({ column }) => column.name)]);
    const references = ends.flatMap(([key]) => key.references);
    if (!tables.has(id)) tables.set(id, { mapping, fields, references, pairs: new Map() });
    const values = ends.map(([key, { row }]) =>
      key.references.map((field) => field.fromStored(row[field.index]) ?? null),
    );
    tables.get(id)!.pairs.set(JSON.stringify(ends.map(([key], at) => String(key.token(values[at]!)))), values.flat());
  }
  return [...tables.values()];
}

export async function removeJoinRows(
  session: ModelSession,
  changes: readonly JoinChange[],
  last: boolean,
): Promise<void> {
  const tables = joinRowsOf(changes);
  for (const { mapping, fields, references, pairs } of tables) {
    const source = new StatementContext(session).root(mapping);
    const keys = [...pairs.values()].map((values) => fields.map((field, at) => field.encode(values[at])));
    await deleteMatching(
      session,
      source,
      matchKeysExactly(source, fields, keys, references),
      last && tables.length === 1,
    );
  }
}

export async function addJoinRows(session: ModelSession, changes: readonly JoinChange[], last: boolean): Promise<void> {
  const tables = joinRowsOf(changes);
  for (const { mapping, fields, pairs } of tables) {
    const automatic = new Map(valuesOnInsert(mapping, session.tenant, Date.now()));
    const checks = new RowChecks(mapping, session.tenant);
    const rows = [...pairs.values()].map((values) => ({
      params: mapping.fields.map((field) =>
        checks.newValue(field, fields.includes(field) ? values[fields.indexOf(field)] : automatic.get(field)),
      ),
    }));
    checks.throwIfAny();
    const batches = insertBatches(mapping, rows, false);
    const facts = await factsOf(session, mapping);
    // Both ends are this tenant's records, so the keys to them need no check.
    const unconfinedKeys = facts.unconfinedKeys.filter(
      ({ parts }) => !parts.every(({ field }) => fields.includes(field!)),
    );
    const references = new ReferenceCheck(session, mapping, { ...facts, unconfinedKeys }, 'insert', rows);
    const key = pairKey(mapping, fields);
    const conflict = key && ifPresent(session, mapping, key, fields);
    // Without the tenant in the key, the pair that is present may be another tenant's.
    const mayCross = key && mapping.confined && !key.includes(mapping.tenant!) && !conflictsOnAnyKey(mapping);
    const mayFailLater = references.isNeeded || mayCross || facts.triggers.insert.skipsRows;
    const isLast = last && tables.length + batches.length === 2 && !mayFailLater;
    await references.around(async () => {
      for (const batch of batches) {
        const { affectedRows } = await session
          .insert(mapping, ...insertStatement(batch, { conflict }), isLast)
          .catch((error: unknown) => {
            throw asUniqueViolation(mapping, error);
          });
        if (mayCross && affectedRows < batch.rows.length)
          await checkAllAreOurs(session, mapping, key, givenKeys(key, batch.rows));
      }
    });
  }
}

/** The unique key by which a join table holds each pair once. */
export function pairKey(mapping: Mapping, pair: readonly Field[]): readonly Field[] | undefined {
  return uniqueKeysOf(mapping).find(
    (key) =>
      pair.every((field) => key.includes(field)) &&
      key.every((field) => pair.includes(field) || field === mapping.tenant),
  );
}

/** The conflict clause for a pair that already exists, as it may when the relation was only partly loaded. */
function ifPresent(caller: StatementCaller, mapping: Mapping, key: readonly Field[], pair: readonly Field[]): Conflict {
  const { deletedAt } = mapping;
  const source = new StatementContext(caller).root(mapping);
  const restore = deletedAt && {
    column: deletedAt.column.name,
    value: expr.value(deletedAt.type.isBoolean ? false : null),
  };
  const conflict = { on: key.map(({ column }) => column.name), set: restore ? [restore] : [] };
  if (!conflictsOnAnyKey(mapping)) return { ...conflict, where: source.where([], true) };
  const samePair = pair.map((field) => expr.equal(source.column(field), { kind: 'proposed', name: field.column.name }));
  return failingUnless(source.where(samePair, true)!, conflict, pair[0]!);
}
