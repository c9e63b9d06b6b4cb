import { type Assignment, type Conflict, type Parameter } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf, TenonError } from '@tenon/errors';
import type { Definition } from '../definition/definition';
import type { Field } from '../mapping/field';
import type { Mapping } from '../mapping/mapping';
import { relationTokens } from '../mapping/tokens';
import { count } from '../querying/aggregates';
import { amongExactly } from '../querying/lists';
import { Selection } from '../querying/select';
import { Draft } from '../querying/source';
import type { BulkResult } from '../repository';
import type { Session } from '../session';
import { valuesOnInsert } from '../writing/automatic-values';
import { type InsertBatch, insertBatches, insertStatement } from '../writing/insert-batches';
import { RowChecks, type RowParams } from '../writing/row-checks';
import { uniqueKeysOf } from '../writing/unique-keys';
import { checkWritable, nextVersion } from './write-where';
import { readAgainAfterWrite, recordsOfTable, updateRelations } from './update-scope';

interface Row {
  readonly params: RowParams;
}

export function insertMany(session: Session, definition: Definition, given: readonly unknown[]): Promise<BulkResult> {
  return session.use(definition, (mapping) => {
    const batches = insertBatches(mapping, checkedRows(session, mapping, given), true);
    return session.atomically(async (journal) => {
      let affectedRows = 0;
      for (const batch of batches)
        affectedRows += (await session.write(mapping, ...insertStatement(batch, {}), batches.length === 1))
          .affectedRows;
      updateRelations(session, journal, mapping, true);
      return { affectedRows };
    });
  });
}

export function upsert(
  session: Session,
  definition: Definition,
  given: readonly unknown[],
  on: string | readonly string[] | undefined,
): Promise<BulkResult> {
  return session.use(definition, (mapping) => {
    const key = conflictKey(mapping, on);
    const rows = lastOfEach(key, checkedRows(session, mapping, given));
    const batches = insertBatches(mapping, rows, false);
    const loaded = rows.length === 0 ? [] : recordsOfTable(session, mapping);
    // Unless the tenant is part of whichever key conflicts, the row that is in the way may be another tenant's.
    const conflicting = mapping.dialect.capabilities.conflictTarget ? [key] : uniqueKeysOf(mapping);
    const mayCross = mapping.confined && conflicting.some((fields) => !fields.includes(mapping.tenant!));
    return session.atomically(async (journal) => {
      for (const batch of batches) {
        const statement = insertStatement(batch, { conflict: conflictFor(session, batch, key) });
        await session.write(mapping, ...statement, batches.length === 1 && loaded.length === 0 && !mayCross);
      }
      if (mayCross) await checkAllAreOurs(session, mapping, key, rows);
      await readAgainAfterWrite(session, journal, loaded);
      updateRelations(session, journal, mapping, true);
      // The engines' own counts differ: MySQL takes an updated row for two.
      return { affectedRows: rows.length };
    });
  });
}

function checkedRows(session: Session, mapping: Mapping, given: readonly unknown[]): Row[] {
  checkWritable(mapping);
  const { fields } = mapping;
  const automatic: unknown[] = [];
  for (const [{ index }, value] of valuesOnInsert(mapping, session.tenant, Date.now())) automatic[index] = value;
  const checks = new RowChecks(mapping, session.tenant);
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
    `upsert needs a unique key to match rows by, and ${mapping.name} has none on (${named.map(({ name }) => name).join(', ')})${mapping.family.whose}.`,
  );
}

/** PostgreSQL refuses a statement that would change one row twice. On every engine, the later values win. */
function lastOfEach(key: readonly Field[], rows: readonly Row[]): Row[] {
  const tokenOf = relationTokens(key, key);
  const byKey = new Map<unknown, Row>();
  for (const row of rows) {
    const token = tokenOf(key.map(({ index }) => row.params[index])) ?? row;
    const earlier = byKey.get(token);
    byKey.set(
      token,
      earlier
        ? { params: row.params.map((value, index) => (value === undefined ? earlier.params[index] : value)) }
        : row,
    );
  }
  return [...byKey.values()];
}

function conflictFor(session: Session, { mapping, fields }: InsertBatch<Row>, key: readonly Field[]): Conflict {
  const { version, createdAt, tenant, deletedAt } = mapping;
  const source = new Draft(session).root(mapping);
  const isAutomaticFlag = (field: Field): boolean =>
    field === deletedAt && !field.column.nullable && field.column.default === null;
  const kept = (field: Field): boolean =>
    [...key, ...mapping.key, version, createdAt, tenant].includes(field) || !field.updatable || isAutomaticFlag(field);
  const set = fields
    .filter((field) => !kept(field))
    .map(({ column: { name } }): Assignment => ({ column: name, value: { kind: 'proposed', name } }));
  if (version && set.length > 0) set.push(nextVersion(source, version));
  return { on: key.map(({ column }) => column.name), set, where: source.where([], true) };
}

async function checkAllAreOurs(
  session: Session,
  mapping: Mapping,
  key: readonly Field[],
  rows: readonly Row[],
): Promise<void> {
  const keys = rows
    .map(({ params }) => key.map(({ index }): Parameter => params[index] ?? null))
    .filter((values) => !values.includes(null));
  const selection = new Selection(session, mapping, { withDeleted: true });
  let found = 0;
  for (const condition of keys.length === 0 ? [] : amongExactly(selection.source, key, keys))
    found += await count(selection, condition);
  if (found >= keys.length) return;
  const message = `A row of ${mapping.name} has a unique value that is taken, and not by a row that this upsert may change. Make the tenant column part of the table's unique keys.`;
  throw new TenonError('UNIQUE_VIOLATION', message, { table: mapping.table.name });
}
