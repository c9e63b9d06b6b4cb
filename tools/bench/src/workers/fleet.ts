/** An application with many tenants on one PostgreSQL server. */
import { equal } from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { createOrm, type Orm, type OrmOptions } from 'tenon-orm';
import { keys } from '../shop/data';
import { Note, readNote } from './fleet-model';

export type FleetOptions = Omit<OrmOptions, 'models'>;

let orm: Orm;

export async function open(options: FleetOptions): Promise<void> {
  orm = await createOrm({ ...options, models: [Note] });
}

export async function close(): Promise<void> {
  await orm.close();
}

/** Makes `count` requests at once, spread over the tenants. */
export async function burst(ids: string[], count: number): Promise<{ ms: number; errors: string[]; logins: number }> {
  let logins = 0;
  orm.on('afterConnect', () => void logins++);
  const start = performance.now();
  const outcomes = await Promise.allSettled(keys(count).map((at) => readNote(orm, ids[at % ids.length]!)));
  const errors = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [String(outcome.reason)] : []));
  return { ms: performance.now() - start, errors, logins };
}

/** Requests a second, from `clients` that each wait for an answer before they ask again. */
export async function throughput(ids: string[], count: number, clients: number): Promise<number> {
  let made = 0;
  const start = performance.now();
  await Promise.all(
    keys(clients).map(async () => {
      while (made < count) await readNote(orm, ids[made++ % ids.length]!);
    }),
  );
  return (count * 1000) / (performance.now() - start);
}

/** How many catalog queries one request causes. */
export async function catalogQueries(id: string): Promise<number> {
  let count = 0;
  const stop = orm.on('beforeQuery', ({ source }) => void (count += Number(source === 'introspection')));
  await readNote(orm, id).finally(stop);
  return count;
}

export async function migrate(count: number): Promise<number> {
  const start = performance.now();
  const { tenants } = await orm.migrations.run();
  const ms = performance.now() - start;
  equal(tenants.filter(({ status }) => status === 'ok').length, count);
  return ms;
}

export interface Writes {
  readonly acknowledged: number[];
  readonly failed: number;
}

const writes = { acknowledged: [] as number[], failed: 0 };
let writers: Promise<void>[] = [];
let writing = false;

/** Starts clients that save one new record after another. */
export function startWriting(ids: string[], clients: number): void {
  const notes = orm.repository(Note);
  let last = 1;
  writing = true;
  writers = keys(clients).map(async () => {
    while (writing) {
      const id = ++last;
      const owner = ids[id % ids.length]!;
      await orm
        .withTenant(owner, () => notes.save(notes.create({ id, owner })))
        .then(
          () => writes.acknowledged.push(id),
          () => writes.failed++,
        );
    }
  });
}

/** Waits until `count` more writes have succeeded, for ten seconds at most. */
export async function awaitWrites(count: number): Promise<{ reached: boolean; failed: number }> {
  const [goal, end] = [writes.acknowledged.length + count, performance.now() + 10_000];
  while (writes.acknowledged.length < goal && performance.now() < end) await sleep(5);
  return { reached: writes.acknowledged.length >= goal, failed: writes.failed };
}

export async function stopWriting(): Promise<Writes> {
  writing = false;
  await Promise.all(writers);
  return writes;
}
