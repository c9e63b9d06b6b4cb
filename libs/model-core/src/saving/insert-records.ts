import type { Reply } from '@tenon/db-adapter';
import type { Parameter } from '@tenon/dialect';
import { TenonError, unsupported } from '@tenon/errors';
import type { Field } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import type { ModelSession } from '../session/model-session';
import { type InsertBatch, insertBatches, insertStatement } from '../writing/insert-batches';
import { ReferenceCheck } from '../writing/reference-check';
import { factsOf, type TableFacts } from '../writing/table-facts';
import { applyStoredValue } from './apply-stored-value';
import { mayThrowOnAssign } from './may-throw-on-assign';
import { byMapping } from './order-writes';
import type { Write } from './plan';
import { isStoredAsSent, keyLost, rowIdOf, StoredRows } from './stored-keys';

interface Batch extends InsertBatch<Write> {
  readonly facts: TableFacts;
  readonly omitted: readonly Field[];
}

/** What the server holds in some columns of each row of a batch. */
interface Stored {
  readonly fields: readonly Field[];
  readonly rows: readonly unknown[][];
}

export async function insertRecords(
  session: ModelSession,
  journal: Journal,
  writes: readonly Write[],
  last: boolean,
): Promise<void> {
  const batches: Batch[] = [];
  for (const [mapping, group] of byMapping(writes, ({ state }) => state)) {
    const facts = await factsOf(session, mapping);
    // Without RETURNING, the keys that a trigger sets can be followed only one row at a time.
    const oneByOne = facts.triggers.insert.setsKey && !mapping.dialect.capabilities.returning;
    for (const { fields, rows } of insertBatches(mapping, group, true)) {
      const omitted = mapping.fields.filter((field) => !fields.includes(field));
      for (const part of oneByOne ? rows.map((row) => [row]) : [rows])
        batches.push({ mapping, fields, rows: part, facts, omitted });
    }
  }
  for (const batch of batches) {
    const { mapping, facts, rows, omitted } = batch;
    const references = new ReferenceCheck(session, mapping, facts, 'insert', rows);
    const isLast =
      last && batch === batches.at(-1) && !references.isNeeded && !rows.some((row) => mayThrowOnAssign(row, omitted));
    const insert = mapping.dialect.capabilities.returning ? insertReturning : insertThenRead;
    markInserted(journal, batch, await references.around(() => insert(session, batch, isLast)));
  }
}

function markInserted(journal: Journal, batch: Batch, stored: Stored): void {
  const sent = batch.fields.filter((field) => !stored.fields.includes(field));
  batch.rows.forEach((write, at) => {
    const row = new Array<unknown>(batch.mapping.fields.length).fill(undefined);
    for (const field of sent) applyStoredValue(journal, write, row, field, write.params[field.index] ?? null, false);
    stored.fields.forEach((field, place) =>
      applyStoredValue(journal, write, row, field, stored.rows[at]![place], true),
    );
    journal.markInserted(write.state, row);
  });
}

async function insertReturning(session: ModelSession, batch: Batch, last: boolean): Promise<Stored> {
  const { mapping, facts, omitted } = batch;
  const { skipsRows, setsKey } = facts.triggers.insert;
  // A table with a rule refuses RETURNING, and a trigger that redirects rows returns none. If no column was omitted,
  // the save can do without.
  if (skipsRows && omitted.length === 0) return insertThenRead(session, batch, false);

  const mayDiffer = mapping.key.filter(
    (field) => !omitted.includes(field) && (setsKey || !facts.table || !field.type.isInteger),
  );
  const fields = mayDiffer.length === 0 ? omitted : [...omitted, ...mayDiffer];
  const { traits } = mapping.dialect;
  // RETURNING shows what a BEFORE trigger did, and no other kind can change its own table on MariaDB.
  const mayMove = traits.onlyAfterTriggersChangeRow && !facts.table && mayDiffer.some(({ type }) => type.isText);
  const readsBack = (setsKey && traits.afterTriggersCanChangeRow) || mayMove;
  const mayLoseRows = skipsRows || (!facts.table && traits.triggersCanRerouteInserts && omitted.length > 0);
  const isLast = last && !readsBack && !mayLoseRows;
  const rowId = readsBack ? rowIdOf(mapping, facts) : [];
  const { rows } = await session.insert(mapping, ...insertStatement(batch, { returning: fields, rowId }), isLast);

  if (fields.length > 0 && rows.length !== batch.rows.length) {
    if (omitted.length === 0) return { fields: [], rows: [] };
    throw await lostRows(session, batch, isLast);
  }
  if (!readsBack) return { fields, rows };
  const stored = new StoredRows(session, mapping);
  const keyOf = (row: unknown[], { params }: Write): Parameter[] =>
    mapping.key.map((field) =>
      fields.includes(field) ? field.parameterOf(field.toStored(row[fields.indexOf(field)])) : params[field.index]!,
    );
  const found = await (rowId.length > 0
    ? stored.byRowIds(rows.map((row) => row.at(-1)))
    : stored.byKeys(rows.map((row, at) => keyOf(row, batch.rows[at]!))));
  return storedIn(batch, fields, found);
}

async function insertThenRead(session: ModelSession, batch: Batch, last: boolean): Promise<Stored> {
  const { mapping, facts, omitted, rows } = batch;
  const { key } = mapping;
  const { skipsRows, setsKey } = facts.triggers.insert;
  const identity = omitted.find(({ column }) => column.autoIncrement);
  const unknowable = key.find((field) => field !== identity && omitted.includes(field));
  if (unknowable)
    throw unsupported(
      `This server cannot say what it generates for ${unknowable.label}. Give the record its key before saving it.`,
    );
  const given = key.filter((field) => field !== identity);
  const mayChange = (field: Field): boolean =>
    (!facts.table && field.type.isText) || rows.some(({ params }) => !isStoredAsSent(field, params[field.index]));
  const hasDefaults = omitted.some((field) => field !== identity && !field.defaultsToNull);
  const mustRead = key.length > 0 && (hasDefaults || skipsRows || setsKey || given.some(mayChange));

  const stored = new StoredRows(session, mapping);
  const keyOf = ({ params }: Write, id?: Parameter): Parameter[] =>
    key.map((field) => (field === identity ? id! : params[field.index]!));
  const wasTaken = setsKey && !skipsRows && given.length === key.length && (await stored.isTaken(keyOf(rows[0]!)));
  const reply = await sendNumbered(session, batch, identity !== undefined, last && !mustRead);
  if (wasTaken) throw keyLost(mapping);

  const ids = identity ? generatedIds(session, batch, reply) : [];
  if (mustRead)
    return storedIn(batch, [...omitted, ...given], await stored.byKeys(rows.map((row, at) => keyOf(row, ids[at]))));
  const valueOf = (field: Field, at: number): unknown =>
    field === identity ? ids[at] : field.defaultsToNull ? null : undefined;
  return { fields: omitted, rows: rows.map((_, at) => omitted.map((field) => valueOf(field, at))) };
}

/** Like `session.write`. For several rows, it also asks for the step between the generated keys. */
function sendNumbered(session: ModelSession, batch: Batch, hasIdentity: boolean, last: boolean): Promise<Reply> {
  const { services, scope } = session;
  const statement = session.statement(...insertStatement(batch, {}), { writes: true });
  const readsKeyStep = hasIdentity && batch.rows.length > 1;
  const sending = services.transactions.run(scope, { ...statement, readsKeyStep }, last);
  return services.results.afterWrite(scope, batch.mapping, sending);
}

function storedIn({ mapping }: Batch, fields: readonly Field[], found: readonly (unknown[] | undefined)[]): Stored {
  const rows = found.map((row) => {
    if (!row) throw keyLost(mapping);
    return fields.map(({ index }) => row[index]);
  });
  return { fields, rows };
}

/** The rows of one INSERT get consecutive ids, counted from the id that the server reports. */
function generatedIds(
  { scope }: Pick<ModelSession, 'scope'>,
  { mapping, rows }: Batch,
  { lastInsertId, keyStep }: Reply,
): Parameter[] {
  const step = BigInt(keyStep ?? scope.route.server.info?.settings?.auto_increment_increment ?? 1);
  // An engine with one writer at a time reports the last of the run.
  const before = mapping.dialect.capabilities.concurrentWriters ? 0 : rows.length - 1;
  return rows.map((_, at) => BigInt(lastInsertId ?? 0) + BigInt(at - before) * step);
}

/** @param wasLast The schema showed no trigger that could do this, so the statement was allowed to commit. */
async function lostRows(
  { services, scope }: Pick<ModelSession, 'services' | 'scope'>,
  { mapping }: Batch,
  wasLast: boolean,
): Promise<TenonError> {
  const { snapshot } = mapping.mappings;
  if (wasLast && snapshot) await services.schemas.recheck(scope.tenant, snapshot);
  const outcome = wasLast
    ? 'The cached schema did not show it, so outside a transaction the save may have been committed'
    : 'Nothing was saved';
  return new TenonError(
    'QUERY_FAILED',
    `The server did not give back each ${mapping.name} that was inserted: a trigger or a rule has dropped rows, or sent them elsewhere. ${outcome}. Use insertMany, which needs none back.`,
    { table: mapping.table.name },
  );
}
