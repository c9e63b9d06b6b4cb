import { type Assignment, type Conflict } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import { type Definition, type Field, type Mapping, uniqueKeysOf } from '@tenon/model-mapping';
import { type StatementCaller, StatementContext } from '../conditions/source';
import type { ModelSession } from '../session/model-session';
import { valuesOnInsert } from '../writing/automatic-values';
import {
  asUniqueViolation,
  checkAllAreOurs,
  conflictsOnAnyKey,
  failingUnless,
  givenKeys,
  takenByAnotherRow,
} from '../writing/conflicts';
import { type InsertBatch, insertBatches, insertStatement } from '../writing/insert-batches';
import { ReferenceCheck } from '../writing/reference-check';
import { RowChecks, type RowParams } from '../writing/row-checks';
import { factsOf } from '../writing/table-facts';
import { AffectedRecords } from './affected-records';
import type { BulkResult } from './bulk-result';
import { checkWritable } from './check-writable';
import { mergeSameKeys } from './merge-same-keys';
import { readAgainAfterWrite } from './read-again-after-write';
import { updateRelations } from './update-relations';
import { upsertedRecords } from './upserted-records';
import { nextVersion } from './write-where';

interface Row {
  readonly params: RowParams;
}

export function insertMany(
  session: ModelSession,
  definition: Definition,
  given: readonly unknown[],
): Promise<BulkResult> {
  return session.use(definition, async (mapping) => {
    const rows = checkedRows(session.tenant, mapping, given);
    const batches = insertBatches(mapping, rows, true);
    const facts = await factsOf(session, mapping);
    const references = new ReferenceCheck(session, mapping, facts, 'insert', rows);
    const isLast = batches.length === 1 && !references.isNeeded && !facts.triggers.insert.skipsRows;
    return session.atomically(async (journal) => {
      let affectedRows = 0;
      await references.around(async () => {
        for (const batch of batches)
          affectedRows += (await session.write(mapping, ...insertStatement(batch, {}), isLast)).affectedRows;
      });
      updateRelations(session.unit, journal, mapping, true);
      return { affectedRows };
    });
  });
}

export function upsert(
  session: ModelSession,
  definition: Definition,
  given: readonly unknown[],
  on: string | readonly string[] | undefined,
): Promise<BulkResult> {
  return session.use(definition, async (mapping) => {
    const key = conflictKey(mapping, on);
    const rows = await mergeSameKeys(session, mapping, key, checkedRows(session.tenant, mapping, given));
    const batches = insertBatches(mapping, rows, false);
    const records = await AffectedRecords.of(session, mapping);
    const { facts } = records;
    const changed = upsertedRecords(session, mapping, records, key, rows);
    const references = new ReferenceCheck(session, mapping, facts, 'upsert', rows);
    // Unless the tenant is part of whichever key conflicts, the row that is in the way may be another tenant's.
    const conflicting = mapping.dialect.capabilities.conflictTarget ? [key] : uniqueKeysOf(mapping);
    const mayCross = mapping.confined && conflicting.some((fields) => !fields.includes(mapping.tenant!));
    const skipsRows = facts.triggers.insert.skipsRows || facts.triggers.update.skipsRows;
    const readsNothing = Array.isArray(changed) && changed.length === 0;
    const isLast = batches.length === 1 && readsNothing && !mayCross && !references.isNeeded && !skipsRows;

    const write = async (batch: InsertBatch<Row>): Promise<void> => {
      // A row that leaves its key to the database cannot be looked for afterwards, so it is counted.
      const isCounted =
        mayCross && !conflictsOnAnyKey(mapping) && !skipsRows && givenKeys(key, batch.rows).length < batch.rows.length;
      const statement = insertStatement(batch, { conflict: conflictFor(session, batch, key, isCounted) });
      const { affectedRows } = await session.write(mapping, ...statement, isLast).catch((error: unknown) => {
        throw asUniqueViolation(mapping, error);
      });
      if (isCounted && affectedRows < batch.rows.length) throw takenByAnotherRow(mapping);
    };
    return session.atomically(async (journal) => {
      await references.around(async () => {
        for (const batch of batches) await write(batch);
      });
      if (mayCross) await checkAllAreOurs(session, mapping, key, givenKeys(key, rows));
      await readAgainAfterWrite(session, journal, Array.isArray(changed) ? changed : await changed());
      updateRelations(session.unit, journal, mapping, true);
      // The engines' own counts differ: MySQL takes an updated row for two.
      return { affectedRows: rows.length };
    });
  });
}

function checkedRows(tenant: string | undefined, mapping: Mapping, given: readonly unknown[]): Row[] {
  checkWritable(mapping);
  const { fields } = mapping;
  const automatic: unknown[] = [];
  for (const [{ index }, value] of valuesOnInsert(mapping, tenant, Date.now())) automatic[index] = value;
  const checks = new RowChecks(mapping, tenant);
  const rows = Array.from(given, (row): Row => {
    const values = valuesOf(mapping, row);
    return {
      params: fields.map((field) =>
        checks.newValue(field, values[field.index] ?? automatic[field.index] ?? values[field.index]),
      ),
    };
  });
  checks.throwIfAny();
  return rows;
}

function valuesOf(mapping: Mapping, row: unknown): unknown[] {
  if (isPlainObject(row)) {
    const values = new Array<unknown>(mapping.fields.length);
    for (const name in row) values[mapping.field(name).index] = row[name];
    return values;
  }
  if (row instanceof mapping.definition.model) return mapping.fields.map((field) => field.read(row));
  throw invalidQuery(`A row of ${mapping.name} is an object of fields, not ${kindOf(row)}.`);
}

/** The unique key that `on` names, with the tenant column if the table has it there. */
function conflictKey(mapping: Mapping, on: string | readonly string[] | undefined): readonly Field[] {
  const named =
    on === undefined ? mapping.requireKey('upsert without `on`') : [on].flat().map((name) => mapping.field(name));
  const isNamed = (key: readonly Field[]): boolean =>
    named.every((field) => key.includes(field)) &&
    key.every((field) => named.includes(field) || field === mapping.tenant);
  const key = uniqueKeysOf(mapping).find(isNamed) ?? (mapping.description.introspected ? undefined : named);
  if (key?.length) return key;
  throw invalidQuery(
    `upsert needs a unique key to match rows by, and ${mapping.name} has none on (${named.map(({ name }) => name).join(', ')})${mapping.mappings.forTenant}.`,
  );
}

/** @param isCounted The tenant's own row must count as written, even if there is nothing to change in it. */
function conflictFor(
  caller: StatementCaller,
  { mapping, fields }: InsertBatch<Row>,
  key: readonly Field[],
  isCounted: boolean,
): Conflict {
  const { version, createdAt, tenant, deletedAt } = mapping;
  const source = new StatementContext(caller).root(mapping);
  const isAutomaticFlag = (field: Field): boolean =>
    field === deletedAt && !field.column.nullable && field.column.default === null;
  const kept = (field: Field): boolean =>
    [...key, ...mapping.key, version, createdAt, tenant].includes(field) || !field.updatable || isAutomaticFlag(field);
  const set = fields
    .filter((field) => !kept(field))
    .map(({ column: { name } }): Assignment => ({ column: name, value: { kind: 'proposed', name } }));
  if (version && set.length > 0) set.push(nextVersion(source, version));
  if (isCounted && set.length === 0) set.push({ column: tenant!.column.name, value: source.column(tenant!) });
  const conflict = { on: key.map(({ column }) => column.name), set };
  const isOurs = source.where([], true);
  return isOurs && conflictsOnAnyKey(mapping)
    ? failingUnless(isOurs, conflict, tenant!)
    : { ...conflict, where: isOurs };
}
