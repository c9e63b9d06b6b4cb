import { AsyncLocalStorage } from 'node:async_hooks';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Placement } from '@tenon/tenancy';
import { bareQuery, databaseForTest, type EngineName, hasEngine } from '@tenon/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { Orm } from '..';
import { failure, fleetOf, type Kind, Note, ormForTest, statementsOf } from '../test-support/fleet';

const REMOVED = failure('UNKNOWN_TENANT', /"acme" was removed/);

/** Opens a scope, and gives a function that runs more work in it, as a long job would. */
function holdScope(orm: Orm, id: string) {
  return orm.withTenant(id, () => AsyncLocalStorage.snapshot());
}

/** Two ORMs on one registry, as two processes without Redis, and a place that `add` fills with an empty table. */
async function twoProcesses(engine: EngineName, kind: Kind) {
  const [control, home] = [await databaseForTest('sqlite'), await databaseForTest(engine)];
  const migrations = mkdtempSync(join(tmpdir(), 'tenon-removal-'));
  onTestFinished(() => rmSync(migrations, { recursive: true }));
  const columns = `id INTEGER PRIMARY KEY, text VARCHAR(40)${kind === 'shared' ? ', tenant_id VARCHAR(40)' : ''}`;
  const migration = join(migrations, '001_note.sql');
  writeFileSync(migration, `CREATE TABLE note (${columns})`);
  const server = engine === 'postgres' ? Object.assign(new URL(home.url), { pathname: 'postgres' }).href : undefined;
  const options = { servers: { main: server ?? home.serverUrl }, tenants: { registry: control.url }, migrations };
  const place = {
    database: home.name,
    ...(kind === 'schema' && { schema: 'home' }),
    ...(kind === 'shared' && { shared: true }),
  };
  const texts = async () =>
    (await bareQuery(home.url, `SELECT text FROM ${kind === 'schema' ? 'home.' : ''}note`)).map(({ text }) => text);
  const [admin, app] = [await ormForTest(options), await ormForTest(options)];
  await admin.tenants.add({ id: 'acme', ...place });
  return { admin, app, place, texts, migration, notes: app.repository(Note) };
}

describe('a job whose tenant another process has removed', () => {
  const cases = [
    ['postgres', 'schema', 'bolt'],
    ['postgres', 'database', 'acme'],
    ['postgres', 'shared', 'acme'],
    ['mysql', 'database', 'bolt'],
    ['sqlite', 'database', 'acme'],
  ] as const;
  for (const [engine, kind, heir] of cases) {
    test.skipIf(!hasEngine(engine))(`cannot touch the tenant that got its place [${engine} ${kind}]`, async () => {
      const { admin, app, place, texts, notes } = await twoProcesses(engine, kind);
      const inJob = await holdScope(app, 'acme');
      await inJob(() => notes.insertMany([{ id: 1, text: 'old' }]));

      await admin.tenants.remove('acme', { drop: true });
      await admin.tenants.add({ id: heir, ...place });

      const calls = [
        () => app.withRawSql(() => app.db.execute(`INSERT INTO note (id, text) VALUES (2, 'job')`)),
        () => notes.save(notes.create({ id: 2, text: 'job' })),
        () => notes.find(),
        () => notes.stream().next(),
        () => app.db.transaction(() => notes.deleteWhere({ id: 3 })),
      ];
      for (const call of calls)
        await expect(inJob<Promise<unknown>>(call), String(call)).rejects.toMatchObject(REMOVED);
      await app.withTenant(heir, () => notes.insertMany([{ id: 3, text: 'new' }]));
      await expect(inJob(() => notes.deleteWhere({ id: 3 }))).rejects.toMatchObject(REMOVED);
      expect(await texts()).toEqual(['new']);
    });
  }

  test.skipIf(!hasEngine('postgres'))('cannot commit what it wrote before', async () => {
    const { admin, app, place, texts, notes } = await twoProcesses('postgres', 'shared');

    const job = app.withTenant('acme', () =>
      app.db.transaction(async () => {
        await notes.insertMany([{ id: 1, text: 'old' }]);
        await admin.tenants.remove('acme', { drop: true });
        await admin.tenants.add({ id: 'acme', ...place });
      }),
    );

    await expect(job).rejects.toMatchObject(REMOVED);
    expect(await texts()).toEqual([]);
  });
});

test('a record of a removed tenant cannot be saved for a new one with its id', async () => {
  const { app, place, texts, notes } = await twoProcesses('sqlite', 'database');
  const old = await app.withTenant('acme', () => notes.save(notes.create({ id: 1, text: 'old' })));
  await app.tenants.suspend('acme');
  await app.tenants.resume('acme');
  await app.withTenant('acme', () => notes.save(notes.assign(old, { text: 'still ours' })));
  await app.tenants.remove('acme', { drop: true });
  await app.tenants.add({ id: 'acme', ...place });
  await app.withTenant('acme', () => notes.insertMany([{ id: 1, text: 'new' }]));

  const saving = app.withTenant('acme', () => notes.save(notes.assign(old, { text: 'overwritten' })));
  await expect(saving).rejects.toMatchObject(failure('CROSS_TENANT', /an earlier tenant "acme"/));
  expect(await texts()).toEqual(['new']);
});

test('a job outlives a suspension, and changes to other tenants, with no extra statement', async () => {
  const { app, texts, notes } = await twoProcesses('sqlite', 'database');
  const inJob = await holdScope(app, 'acme');
  await inJob(() => notes.count());
  await app.tenants.add({ id: 'bolt', database: 'bolt.db' });
  await app.tenants.suspend('acme');
  const sent = statementsOf(app);

  await inJob(() => notes.insertMany([{ id: 1, text: 'job' }]));

  expect(await texts()).toEqual(['job']);
  expect(sent).toHaveLength(1);
});

test("a tenant that is added again gets neither the old one's schema nor its cached results", async () => {
  const { admin, app, place, migration, notes } = await twoProcesses('sqlite', 'database');
  const cached = () => app.withTenant('acme', () => notes.find({ cache: { lifetime: 60 } }));
  const addAgain = async () => {
    await admin.tenants.remove('acme', { drop: true });
    await admin.tenants.add({ id: 'acme', ...place });
  };
  await app.withTenant('acme', () => notes.insertMany([{ id: 1, text: 'old' }]));
  expect(await cached()).toHaveLength(1);

  await addAgain();
  expect(await cached()).toEqual([]);

  writeFileSync(
    migration,
    `CREATE TABLE note (id INTEGER, text TEXT, more TEXT); INSERT INTO note VALUES (1, 'a', 'b')`,
  );
  await addAgain();
  expect(await cached()).toMatchObject([{ more: 'b' }]);
});

describe('a SQLite file that is replaced under a listed tenant', () => {
  async function listed() {
    const { options, bare, textsOf } = await fleetOf('sqlite');
    const orm = await ormForTest(options);
    const file = join(options.servers.main.slice('sqlite:'.length), options.tenants[0].database!);
    const replace = async (more = '') => {
      for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
      await bare('acme', `CREATE TABLE note (id INTEGER PRIMARY KEY, text TEXT${more})`);
    };
    return { orm, notes: orm.repository(Note), replace, textsOf, open: () => ormForTest(options) };
  }

  test('takes the later writes, and is what reads see', async () => {
    const { orm, notes, replace, textsOf, open } = await listed();
    const cached = () => orm.withTenant('acme', () => notes.find({ cache: { lifetime: 60 } }));
    expect(await cached()).toHaveLength(1);

    await replace();
    expect(await cached()).toEqual([]);

    await replace(`, more TEXT DEFAULT 'new'`);
    // Closing the old connection must spare the new file's log, which has the same name as its own.
    const other = await open();
    await other.withTenant('acme', () => other.db.execute(`INSERT INTO note (id, text) VALUES (1, 'other')`));
    await orm.withTenant('acme', () => orm.db.execute(`INSERT INTO note (id, text) VALUES (2, 'later')`));
    expect(await textsOf('acme')).toEqual(['other', 'later']);
    expect(await cached()).toMatchObject([{ more: 'new' }, { more: 'new' }]);
  });

  test('fails the transaction that was open', async () => {
    const { orm, notes, replace, textsOf } = await listed();

    const writing = orm.withTenant('acme', () =>
      orm.db.transaction(async () => {
        await notes.insertMany([{ id: 2, text: 'lost' }]);
        await replace();
      }),
    );

    await expect(writing).rejects.toThrow(/deleted or replaced/);
    expect(await textsOf('acme')).toEqual([]);
  });
});

test('a job fails once a lookup has given its place to another tenant, and outlives a lookup that is down', async () => {
  const { options, textsOf } = await fleetOf('sqlite');
  let lookUp = (id: string): Placement | undefined => (id === 'acme' ? options.tenants[0] : undefined);
  const orm = await ormForTest({ ...options, tenants: (id) => lookUp(id) });
  const inJob = await holdScope(orm, 'acme');
  const write = (id: number) => inJob(() => orm.repository(Note).insertMany([{ id, text: 'job' }]));
  vi.spyOn(process, 'emitWarning').mockImplementationOnce(() => {});
  vi.setSystemTime(Date.now() + 60_000);
  onTestFinished(() => void vi.useRealTimers());

  const working = lookUp;
  lookUp = () => expect.unreachable('down');
  await write(2);
  lookUp = working;
  await orm.tenants.get('acme');

  lookUp = (id) => (id === 'heir' ? { ...options.tenants[0], id } : undefined);
  await orm.withTenant('heir', () => {});

  await expect(write(3)).rejects.toMatchObject(REMOVED);
  expect(await textsOf('acme')).toEqual(['acme', 'job']);
});

test('a process that keeps writing loses nothing that the new tenant acknowledged', async () => {
  const { admin, app, place, texts, notes } = await twoProcesses('sqlite', 'database');
  const acknowledged: string[] = [];
  let [phase, id] = ['old', 0];
  const writing = (async () => {
    while (acknowledged.length < 20) {
      const text = `${phase} ${++id}`;
      await app
        .withTenant('acme', () => notes.insertMany([{ id, text }]))
        .then(() => phase === 'new' && acknowledged.push(text))
        .catch((error) => expect(error.code).toMatch(/^(?:UNKNOWN_TENANT|TENANT_SUSPENDED)$/));
      await sleep(5);
    }
  })();

  await admin.tenants.remove('acme', { drop: true });
  phase = 'new';
  await admin.tenants.add({ id: 'acme', ...place });
  await writing;

  expect(await texts()).toEqual(acknowledged);
});
