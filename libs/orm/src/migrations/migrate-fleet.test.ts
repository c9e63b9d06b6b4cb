import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hasEngine } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import { createOrm, kernelOf } from '../orm';
import { engines, fleetOn } from './test-support/fleet';

const NOTE = { '001_note.sql': 'CREATE TABLE note (id int, tenant_id varchar(20))' };
const IDS = ['acme', 'bolt', 'cove', 'dune', 'echo'];

const statuses = ({ tenants }) => tenants.map(({ status }) => status).join(' ');

async function fleetFailingAt(...ids: string[]) {
  const fleet = await fleetOn('sqlite', IDS, NOTE);
  for (const id of ids) await fleet.bare(id, 'CREATE TABLE note (id int)');
  return fleet;
}

test('when the canary fails, nothing else is touched', async () => {
  const { orm, bare } = await fleetFailingAt('cove');

  const report = await orm.migrations.run({ canary: 'cove' });

  expect([statuses(report), report.halted]).toEqual(['skipped skipped failed skipped skipped', 'canary']);
  expect(await bare('acme', 'SELECT name FROM sqlite_master')).toEqual([]);
});

test('a run goes on past failures, and the next does only what is left', async () => {
  const { orm, bare } = await fleetFailingAt('bolt', 'dune');
  expect(statuses(await orm.migrations.run())).toBe('ok failed ok failed ok');
  for (const id of ['bolt', 'dune']) await bare(id, 'DROP TABLE note');

  const { tenants } = await orm.migrations.run();

  expect(tenants.map(({ applied }) => applied.length)).toEqual([0, 1, 0, 1, 0]);
});

test('a run stops at its limit of failures', async () => {
  const { orm } = await fleetFailingAt('bolt', 'cove');

  const report = await orm.migrations.run({ maxFailures: 2, concurrency: 1 });

  expect([statuses(report), report.halted]).toEqual(['ok failed failed skipped skipped', 'failures']);
});

test('a signal skips the tenants that have not begun', async () => {
  const { orm } = await fleetFailingAt();
  const stop = new AbortController();

  const onProgress = (done: number) => done === 2 && stop.abort();
  const report = await orm.migrations.run({ concurrency: 1, signal: stop.signal, onProgress });

  expect([statuses(report), report.halted]).toEqual(['ok ok skipped skipped skipped', 'signal']);
});

test('no more tenants are at work than the concurrency allows', async () => {
  const code = `let busy = 0;
    export async function up(db) {
      const now = ++busy;
      await new Promise((resolve) => setTimeout(resolve, 30));
      await db.execute('CREATE TABLE seen AS SELECT ' + now + ' AS busy');
      busy--;
    }`;
  const { orm, column } = await fleetOn('sqlite', IDS, { '001_count.mjs': code });

  await orm.migrations.run({ concurrency: 2 });

  const seen = await Promise.all(IDS.map((id) => column(id, 'SELECT busy FROM seen')));
  expect(seen[0]).toEqual(['1']);
  expect(Math.max(...seen.flat().map(Number))).toBeLessThanOrEqual(2);
});

test.each([
  [{ tenants: ['nobody'] }, 'UNKNOWN_TENANT'],
  [{ canary: 'nobody' }, 'INVALID_CONFIG'],
  [{ to: '002' }, 'INVALID_MIGRATION'],
  [{ dryrun: true }, 'INVALID_CONFIG'],
])('%j is refused', async (options, code) => {
  const { orm, tables } = await fleetOn('sqlite', ['acme'], NOTE);

  await expect(orm.migrations.run(options)).rejects.toMatchObject({ code });
  expect(await tables('acme')).toEqual([]);
});

test('the first migration creates an SQLite file, and a dry run does not', async () => {
  const { open, root } = await fleetOn('sqlite', [], NOTE);
  const orm = await open({
    servers: { main: { url: `sqlite:${root}` } },
    tenants: [{ id: 'acme', database: 'acme.db' }],
  });

  expect(statuses(await orm.migrations.run({ dryRun: true }))).toBe('ok');
  expect(existsSync(join(root, 'acme.db'))).toBe(false);
  expect((await orm.migrations.run()).tenants).toMatchObject([{ applied: ['001_note'], error: null }]);
});

test('a database in memory can be migrated', async () => {
  const { folder } = await fleetOn('sqlite', [], NOTE);
  await using orm = await createOrm({ url: 'sqlite::memory:', migrations: folder });

  expect((await orm.migrations.run()).tenants).toEqual([
    { id: null, status: 'ok', applied: ['001_note'], error: null },
  ]);
  expect(await orm.db.fetchAll('SELECT * FROM note')).toEqual([]);
});

test.skipIf(!hasEngine('postgres'))('a tenant whose schema is missing fails, and nothing lands in public', async () => {
  const { run, bare, column } = await fleetOn('postgres', ['acme'], NOTE);
  await bare('acme', 'DROP SCHEMA acme');

  expect((await run()).error).toMatch(/acme/);
  expect(await column('acme', "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'")).toEqual(['0']);
});

describe.each(engines)('on %s', (engine) => {
  test('tenants in shared tables migrate once', async () => {
    const files = { ...NOTE, '002_row.sql': "INSERT INTO note VALUES (1, 'x')" };
    const { open, options, column } = await fleetOn(engine, ['pool'], files);
    const orm = await open({ tenants: ['acme', 'bolt'].map((id) => ({ ...options.tenants[0], id, shared: true })) });

    expect(statuses(await orm.migrations.run())).toBe('ok ok');
    expect(await column('pool', 'SELECT id FROM note')).toEqual(['1']);
  });

  test("a migrated tenant's new schema is in the cache", async () => {
    const { orm, run } = await fleetOn(engine, ['acme'], NOTE);
    const kernel = kernelOf(orm);
    await orm.metadata.warm();

    await run();

    const [{ location }] = await kernel.tenants('acme');
    expect(kernel.schemas.cache.peek(location)?.tables.map(({ name }) => name)).toEqual(['note']);
  });

  test('a tenant is migrated as it is added, and is not added if that fails', async () => {
    const { open, options, root, write, tables } = await fleetOn(engine, ['acme', 'bolt', 'cove'], NOTE);
    const orm = await open({ tenants: { registry: `sqlite:${join(root, 'registry.db')}` } });
    const [acme, bolt, cove] = options.tenants;

    await orm.tenants.add(acme);
    await orm.tenants.add(cove, { migrate: false });
    write({ '002_bad.sql': 'DROP TABLE absent' });
    await expect(orm.tenants.add(bolt)).rejects.toThrow(/002_bad.sql, line 1/);

    expect([await tables('acme'), await tables('cove')]).toEqual([['note'], []]);
    expect((await orm.tenants.list()).map(({ id }) => id)).toEqual(['acme', 'cove']);
  });
});
