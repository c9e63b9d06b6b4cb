import type { Reply } from '@tenon/db-adapter';
import type { Parameter } from '@tenon/dialect';
import { TenonError, unsupported } from '@tenon/errors';
import { selectWhole } from '../loading/key-loader';
import type { Field } from '../mapping/field';
import { amongAtLeast } from '../querying/lists';
import { Draft } from '../querying/source';
import type { Journal } from '../records/journal';
import type { Session } from '../session';
import { type InsertBatch, insertBatches, insertStatement } from '../writing/insert-batches';
import { byMapping } from './order-writes';
import type { Write } from './plan';
import { takeIn } from './take-in';

type Batch = InsertBatch<Write>;

export async function insertRecords(
  session: Session,
  journal: Journal,
  writes: readonly Write[],
  last: boolean,
): Promise<void> {
  const batches: Batch[] = [];
  for (const [mapping, group] of byMapping(writes, ({ state }) => state)) {
    for (const batch of insertBatches(mapping, group, true)) batches.push(batch);
  }
  for (const batch of batches) {
    const omitted = batch.mapping.fields.filter((field) => !batch.fields.includes(field));
    const insert = batch.mapping.dialect.capabilities.returning ? insertReturning : insertThenRead;
    markInserted(journal, batch, omitted, await insert(session, batch, omitted, last && batch === batches.at(-1)));
  }
}

function markInserted(journal: Journal, batch: Batch, omitted: readonly Field[], returned: readonly unknown[][]): void {
  batch.rows.forEach((write, at) => {
    const row = new Array<unknown>(batch.mapping.fields.length).fill(undefined);
    for (const field of batch.fields) takeIn(journal, write, row, field, write.params[field.index] ?? null, false);
    omitted.forEach((field, place) => takeIn(journal, write, row, field, returned[at]![place], true));
    journal.markInserted(write.state, row);
  });
}

/** Gives what the server put in the omitted columns of each row. */
async function insertReturning(
  session: Session,
  batch: Batch,
  omitted: readonly Field[],
  last: boolean,
): Promise<unknown[][]> {
  const { rows } = await session.insert(batch.mapping, ...insertStatement(batch, { returning: omitted }), last);
  if (omitted.length > 0 && rows.length !== batch.rows.length) throw lostRows(batch);
  return rows;
}

async function insertThenRead(
  session: Session,
  batch: Batch,
  omitted: readonly Field[],
  last: boolean,
): Promise<unknown[][]> {
  const { mapping, rows } = batch;
  const identity = omitted.find(({ column }) => column.autoIncrement);
  const mustRead = mapping.key.length > 0 && omitted.some((field) => field !== identity && !field.defaultsToNull);
  const unknowable = mapping.key.find((field) => field !== identity && omitted.includes(field));
  if (unknowable)
    throw unsupported(
      `This server cannot say what it generates for ${unknowable.label}. Give the record its key before saving it.`,
    );

  const ids = generatedIds(
    session,
    await session.write(mapping, ...insertStatement(batch, {}), last && !mustRead),
    rows.length,
  );
  if (!mustRead)
    return rows.map((_, at) =>
      omitted.map((field) => (field === identity ? ids[at] : field.defaultsToNull ? null : undefined)),
    );
  const keys = rows.map(({ params }, at) =>
    mapping.key.map((field) => (field === identity ? ids[at]! : params[field.index]!)),
  );
  const source = new Draft(session).root(mapping);
  const found = await session.send(
    mapping.dialect.compile(selectWhole(source, [amongAtLeast(source, mapping.key, keys)], true)),
  );
  const tokenOf = (key: readonly unknown[]): unknown => {
    const row: unknown[] = [];
    for (const [at, field] of mapping.key.entries()) row[field.index] = field.keep(key[at]);
    return mapping.identify(row);
  };
  const byKey = new Map(found.rows.map((row) => [tokenOf(mapping.key.map(({ index }) => row[index])), row]));
  return keys.map((key) => {
    const row = byKey.get(tokenOf(key));
    if (!row) throw lostRows(batch);
    return omitted.map(({ index }) => row[index]);
  });
}

/** The rows of one INSERT are numbered in a run, from the id that the server reports. */
function generatedIds({ scope }: Session, { lastInsertId }: Reply, count: number): Parameter[] {
  const step = BigInt(scope.route.server.info?.settings?.auto_increment_increment ?? 1);
  // An engine with one writer at a time reports the last of the run.
  const before = scope.route.server.dialect.capabilities.concurrentWriters ? 0 : count - 1;
  return Array.from({ length: count }, (_, at) => BigInt(lastInsertId ?? 0) + BigInt(at - before) * step);
}

const lostRows = ({ mapping }: Batch): TenonError =>
  new TenonError(
    'QUERY_FAILED',
    `The server did not give back each ${mapping.name} that was inserted. A trigger or a rule may have sent rows elsewhere, and the save may have been committed. Use insertMany, which needs none back.`,
  );
