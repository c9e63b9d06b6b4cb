import { databaseForTest, ENGINES, hasEngine, hasPgBouncer, startPgBouncer } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createOrm } from '..';
import { eachOwnPlace, failure, fleetOf, Note, notesOf, ormForTest } from '../test-support/fleet';

eachOwnPlace("raw SQL and schema calls reach the current tenant's tables", async ({ options, textsOf }) => {
  const orm = await ormForTest({ ...options, maxConnections: 1 });

  await Promise.all(
    ['acme', 'bolt', 'acme', 'bolt'].map((id, at) =>
      orm.withTenant(id, async () => {
        await orm.db.insert('note', { id: 10 + at, text: `${id} again` });
        expect(await orm.db.fetchColumn('SELECT text FROM note WHERE id = ?', [1])).toBe(id);
        expect(orm.currentTenant).toBe(id);
      }),
    ),
  );
  await orm.withTenant('acme', () => orm.db.execute('CREATE TABLE extra (id INTEGER)'));

  expect(await textsOf('acme')).toEqual(['acme', 'acme again', 'acme again']);
  expect(await textsOf('bolt')).toEqual(['bolt', 'bolt again', 'bolt again']);
  expect(await orm.withTenant('acme', () => orm.db.schema.listTables())).toEqual(['extra', 'note']);
  expect(await orm.withTenant('bolt', () => orm.db.schema.listTables())).toEqual(['note']);
});

eachOwnPlace(
  "another tenant's scope stays out of a transaction, and the same tenant's joins it",
  async ({ options, textsOf }) => {
    const orm = await ormForTest(options);
    const write = (id: number) => orm.db.insert('note', { id, text: 'new' });

    const attempt = orm.withTenant('acme', () =>
      orm.db.transaction(async () => {
        await orm.withTenant('acme', () => write(2));
        await orm.withTenant('bolt', async () => {
          expect(orm.db.inTransaction).toBe(false);
          await write(3);
          await orm.withTenant('acme', () => write(4));
        });
        throw new Error('undo');
      }),
    );

    await expect(attempt).rejects.toThrow('undo');
    expect(await textsOf('acme')).toEqual(['acme']);
    expect(await textsOf('bolt')).toEqual(['bolt', 'new']);
  },
);

test.skipIf(!ENGINES.every(hasEngine))('one repository serves every placement and engine at once', async () => {
  const fleets = {
    pgDatabase: await fleetOf('postgres'),
    pgSchema: await fleetOf('postgres', 'schema'),
    mysqlDatabase: await fleetOf('mysql'),
    file: await fleetOf('sqlite'),
  };
  const pooled = await fleetOf('mysql', 'shared');
  const orm = await ormForTest({
    servers: {
      ...Object.fromEntries(Object.entries(fleets).map(([id, { options }]) => [id, options.servers.main])),
      ...pooled.options.servers,
    },
    tenants: [
      ...Object.entries(fleets).map(([id, { options }]) => ({ ...options.tenants[0], id, server: id })),
      ...pooled.options.tenants,
    ],
  });
  const notes = orm.repository(Note);
  const rename = async () => {
    const [note, ...others] = await notes.find();
    expect(others).toEqual([]);
    note.text = `by ${orm.currentTenant}`;
    await notes.save(note);
  };

  await Promise.all([...Object.keys(fleets), 'bolt'].map((id) => orm.withTenant(id, rename)));

  for (const [id, { textsOf }] of Object.entries(fleets)) {
    expect([await textsOf('acme'), await textsOf('bolt')]).toEqual([[`by ${id}`], ['bolt']]);
  }
  expect([await pooled.textsOf('acme'), await pooled.textsOf('bolt')]).toEqual([['acme'], ['by bolt']]);
});

test.skipIf(!hasEngine('mysql'))('MySQL databases on one server share a connection, even after USE', async () => {
  const { options } = await fleetOf('mysql');
  const orm = await ormForTest(options);
  const ask = (id: string) => orm.withTenant(id, () => orm.db.fetchOne('SELECT CONNECTION_ID() AS id, text FROM note'));

  const [acme, bolt] = [await ask('acme'), await ask('bolt')];
  await orm.withTenant('bolt', () => orm.db.execute(`USE ${options.tenants[0].database}`));

  expect([acme, bolt]).toEqual([
    { id: acme.id, text: 'acme' },
    { id: acme.id, text: 'bolt' },
  ]);
  expect(await ask('bolt')).toMatchObject({ text: 'bolt' });
});

test('a call needs a known tenant, and ids compare exactly', async () => {
  const orm = await ormForTest((await fleetOf('sqlite')).options);
  const enter = (id: unknown) => orm.withTenant(id as string, () => 'entered');

  await expect(orm.db.fetchAll('SELECT 1')).rejects.toMatchObject(failure('NO_TENANT', /withTenant/));
  await expect(orm.run(() => 1)).rejects.toMatchObject(failure('NO_TENANT'));
  for (const id of [undefined, null, '']) await expect(enter(id)).rejects.toMatchObject(failure('NO_TENANT'));
  for (const id of ['ACME', 'acme ', 'acmé', 'acme\0', '../acme', '__proto__', 'x'.repeat(9999), 7, ['acme']]) {
    await expect(enter(id)).rejects.toMatchObject(failure('UNKNOWN_TENANT', /^.{1,300}$/));
  }
  expect(await enter('acme')).toBe('entered');
});

test('an ORM for one database has no tenants', async () => {
  const orm = await ormForTest({ url: 'sqlite::memory:' });

  expect(await orm.run(() => orm.db.fetchColumn('SELECT 7'))).toBe(7);
  expect(await orm.tenants.list()).toEqual([]);
  await expect(orm.withTenant('acme', () => 1)).rejects.toMatchObject(failure('UNKNOWN_TENANT', /one database/));
});

test.each([
  [
    [
      { id: 'acme', database: 'a.db' },
      { id: 'ACME', database: 'b.db' },
    ],
    /"ACME" and "acme" for one/,
  ],
  [
    [
      { id: 'cafe', database: 'a.db' },
      { id: 'café', database: 'b.db' },
    ],
    /for one/,
  ],
  [
    [
      { id: 'acme', database: 'a.db' },
      { id: 'acme', database: 'b.db' },
    ],
    /already a tenant/,
  ],
  [[{ id: 'acme ', database: 'a.db' }], /no space at either end/],
  [[{ id: 7, database: 'a.db' }], /id is text/],
  [[{ id: 'acme' }], /names no database. Give it a file/],
  [[{ id: 'acme', database: '../a.db' }], /inside its server's folder/],
  [[{ id: 'acme', database: 'x/../../a.db' }], /inside its server's folder/],
  [[{ id: 'acme', database: '/a.db' }], /inside its server's folder/],
  [[{ id: 'acme', database: ':memory:' }], /inside its server's folder/],
  [[{ id: 'acme', database: 'bolt.db-wal' }], /inside its server's folder/],
  [[{ id: 'acme', database: 'a.db', schema: 's' }], /its engine has none/],
  [[{ id: 'acme', database: 'a.db', server: 'flies' }], /Did you mean "files"/],
  [[{ id: 'acme', database: 'a.db', password: 'secret' }], /no option "password"/],
  [[null], /must be an object/],
  [{ regsitry: 'sqlite::memory:' }, /list of placements/],
])('the tenants %j are refused', async (tenants, message) => {
  const { serverUrl } = await databaseForTest('sqlite');

  await expect(createOrm({ servers: { files: serverUrl }, tenants })).rejects.toMatchObject(
    failure('INVALID_CONFIG', message),
  );
});

describe.skipIf(!hasEngine('postgres') || !hasPgBouncer)('through PgBouncer in transaction mode', () => {
  /** Every client gets the same server connection, and so meets whatever the last one left. */
  async function pooledFleet() {
    const fleet = await fleetOf('postgres', 'schema');
    const home = databaseOf(fleet.options);
    const bouncer = await startPgBouncer(home);
    onTestFinished(bouncer.stop);
    const orm = await ormForTest({ ...fleet.options, servers: { main: bouncer.url } });
    const outsider = await ormForTest({ url: bouncer.url });
    return { ...fleet, orm, pathLeft: () => outsider.db.fetchColumn('SHOW search_path') };
  }
  const databaseOf = ({ servers, tenants }) =>
    Object.assign(new URL(servers.main), { pathname: tenants[0].database }).href;

  test("raw SQL sees its tenant's schema, and leaves nothing on the connection", async () => {
    const { orm, pathLeft } = await pooledFleet();
    const { db } = orm;
    const before = await pathLeft();
    const ways = {
      plain: () => db.fetchColumn('SELECT text FROM note'),
      bound: () => db.fetchColumn('SELECT text FROM note WHERE id = ?', [1]),
      script: () => db.fetchColumn('UPDATE note SET id = id; SELECT text FROM note'),
      transaction: () => db.transaction(() => db.fetchColumn('SELECT text FROM note')),
      afterFailure: () => db.execute('SELECT 1 / 0').catch(() => db.fetchColumn('SELECT text FROM note')),
      async afterSavepoint() {
        return db.transaction(async () => {
          await db.transaction(() => db.execute('SELECT 1 / 0')).catch(() => undefined);
          return db.fetchColumn('SELECT text FROM note');
        });
      },
      async stream() {
        for await (const { text } of db.stream('SELECT text FROM note')) return text;
      },
    };

    for (const [way, read] of Object.entries(ways)) {
      for (const id of ['acme', 'bolt']) {
        expect(await orm.withTenant(id, read), way).toBe(id);
        expect(await pathLeft(), way).toBe(before);
      }
    }
    const crowd = Array.from({ length: 70 }, (_, at) => (at % 2 ? 'acme' : 'bolt'));
    expect(await Promise.all(crowd.map((id, at) => orm.withTenant(id, Object.values(ways)[at % 7])))).toEqual(crowd);
  });

  test('SQL that would need a session of its own is refused', async () => {
    const { orm, textsOf, options } = await pooledFleet();
    const direct = await ormForTest(options);

    for (const sql of [
      'CREATE INDEX CONCURRENTLY ON note (text)',
      `BEGIN; COMMIT; UPDATE note SET text = text || '!'`,
    ]) {
      await expect(orm.withTenant('acme', () => orm.db.execute(sql))).rejects.toMatchObject(
        failure('UNSUPPORTED', /directly/),
      );
      await direct.withTenant('acme', () => direct.db.execute(sql));
    }
    expect(await textsOf('acme')).toEqual(['acme!']);
  });

  test('models of many requests at once each reach their own schema', async () => {
    const { orm, textsOf } = await pooledFleet();
    const notes = orm.repository(Note);
    const add = async (id: number) => {
      const { text } = await notes.get(1);
      await notes.save(notes.create({ id, text }));
    };

    await Promise.all(
      Array.from({ length: 40 }, (_, at) => orm.withTenant(at % 2 ? 'acme' : 'bolt', () => add(at + 2))),
    );

    for (const id of ['acme', 'bolt']) expect(await textsOf(id)).toEqual(Array(21).fill(id));
  });
});

test.skipIf(!hasEngine('postgres'))("a schema tenant's raw SQL does not fall back on public", async () => {
  const { options, bare } = await fleetOf('postgres', 'schema');
  await bare('acme', notesOf('nobody', 'public.memo'));
  const orm = await ormForTest(options);

  await expect(orm.withTenant('acme', () => orm.db.fetchAll('SELECT * FROM memo'))).rejects.toMatchObject(
    failure('UNKNOWN_TABLE'),
  );
});
