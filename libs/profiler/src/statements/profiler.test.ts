import { connect } from '@tenon/database';
import { eachEngine, onEngines } from '@tenon/testing';
import { createOrm } from 'tenon-orm';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Profiler, type StatementProfile } from './profiler';

async function inMemory() {
  const db = await connect('sqlite::memory:');
  onTestFinished(() => db.close());
  return db;
}

const texts = (profiler: Profiler) => profiler.getProfiles().map(({ sql }) => sql);

eachEngine('each statement leaves a profile, until the profiler is detached', async ({ db }) => {
  const profiler = new Profiler();
  const detach = profiler.attach(db);
  profiler.attach(db);
  await db.fetchAll('SELECT ? AS secret', ['s3cret']);
  await db.schema.listTables();
  await expect(db.fetchAll('SELECT * FROM nowhere')).rejects.toThrow();
  detach();
  await db.fetchAll('SELECT 1');

  const [first, second] = profiler.getProfiles() as [StatementProfile, StatementProfile];
  expect(profiler.getProfiles()).toMatchObject([
    { sql: expect.stringContaining('AS secret'), rowCount: 1 },
    { error: 'UNKNOWN_TABLE' },
  ]);
  expect(JSON.stringify(first)).not.toContain('s3cret');
  expect(first.elapsedMs).toBeGreaterThan(0);
  expect(first.finalTime).toBe(first.initialTime + first.elapsedMs);
  expect(profiler.getLastProfile()).toBe(second);
  expect([profiler.getTotalStatements(), profiler.getTotalElapsedMs()]).toEqual([
    2,
    first.elapsedMs + second.elapsedMs,
  ]);
});

onEngines(['postgres'], 'statements that overlap each get their own profile', async ({ db, bare }) => {
  const profiler = new Profiler({ params: true });
  const holder = await db.begin();
  await holder.execute('SELECT pg_advisory_xact_lock(1)');
  profiler.attach(db);

  const blocked = db.fetchAll('SELECT pg_advisory_xact_lock(1)');
  const waiting = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
  await expect.poll(() => bare(waiting), { timeout: 30_000 }).toHaveLength(1);
  await db.fetchAll('SELECT generate_series(1, ?)', [3]);
  await holder.commit();
  await blocked;
  const [inner, outer] = profiler.getProfiles();
  expect([inner, outer]).toMatchObject([
    { params: [3], rowCount: 3 },
    { sql: expect.stringContaining('lock'), rowCount: 1 },
  ]);
  expect(outer!.initialTime).toBeLessThan(inner!.initialTime);
  expect(outer!.elapsedMs).toBeGreaterThan(inner!.elapsedMs);
});

onEngines(['sqlite'], 'on an ORM, a profile names its tenant', async ({ serverUrl, name }) => {
  const orm = await createOrm({
    models: [],
    servers: { files: serverUrl },
    tenants: [{ id: 'acme', server: 'files', database: name }],
  });
  onTestFinished(() => orm.close());
  const profiler = new Profiler();
  profiler.attach(orm);

  await orm.withTenant('acme', () => orm.db.fetchAll('SELECT 1'));
  expect(profiler.getProfiles()).toMatchObject([{ sql: 'SELECT 1', tenant: 'acme' }]);
});

test('only the latest profiles are kept, each of a bounded size, while the totals count all', async () => {
  const [db, profiler] = [await inMemory(), new Profiler({ limit: 3 })];
  profiler.attach(db);
  for (let n = 1; n <= 7; n++) await db.fetchAll(`SELECT ${n}`);
  expect([texts(profiler), profiler.getTotalStatements()]).toEqual([['SELECT 5', 'SELECT 6', 'SELECT 7'], 7]);

  profiler.reset();
  expect([texts(profiler), profiler.getLastProfile(), profiler.getTotalElapsedMs()]).toEqual([[], null, 0]);
  await db.fetchAll(`SELECT '${'x'.repeat(100_000)}'`);
  expect(profiler.getLastProfile()!.sql).toHaveLength(10_003);
});

test('profiles are started and stopped by hand, in any order', () => {
  const profiler = new Profiler();
  const first = profiler.startProfile('first');
  profiler.startProfile('second');
  profiler.startProfile('third');

  profiler.stopProfile(first);
  profiler.stopProfile();
  profiler.stopProfile();
  expect(texts(profiler)).toEqual(['first', 'third', 'second']);
  expect(() => profiler.stopProfile(first)).toThrow('no such profile running');
});

test("a subclass hears each start and end, and its failure is not the statement's", async () => {
  const warning = vi.spyOn(process, 'emitWarning').mockReturnValue();
  onTestFinished(() => warning.mockRestore());
  const heard: unknown[] = [];
  class Listening extends Profiler {
    override beforeStartProfile({ sql, rowCount }: StatementProfile) {
      heard.push([sql, rowCount]);
      return false;
    }
    override afterEndProfile({ sql, rowCount }: StatementProfile) {
      heard.push([sql, rowCount]);
      throw new Error('boom');
    }
  }
  const db = await inMemory();
  new Listening().attach(db);

  expect(await db.fetchColumn('SELECT 1')).toBe(1);
  expect(heard).toEqual([
    ['SELECT 1', undefined],
    ['SELECT 1', 1],
  ]);
  expect(String(warning.mock.calls)).toContain('afterEndProfile failed: boom');
});
