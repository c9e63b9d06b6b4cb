import { existsSync } from 'node:fs';
import { inspect } from 'node:util';
import { databaseForTest, eachEngine, freePort, onEngines } from '@tenon/testing';
import { expect, test } from 'vitest';
import { PATIENT } from './conformance/test-support/engine-sql';
import { opened, refused } from './conformance/test-support/suite';
import { connect } from './connect';

const SERVERS = ['postgres', 'mysql'] as const;

onEngines(
  SERVERS,
  'flat and nested options reach the same database as its URL',
  async ({ engine, url, name, bare }) => {
    const { hostname: host, port, username, password } = new URL(url);
    const options = { host, port, username, password: decodeURIComponent(password), dbname: name };
    await bare('CREATE TABLE item (id int)');

    for (const [id, target] of [
      { adapter: engine.toUpperCase(), ...options },
      { adapter: engine, options },
    ].entries()) {
      await (await opened(target)).insert('item', { id });
    }
    expect(await bare('SELECT id FROM item ORDER BY id')).toEqual([{ id: 0 }, { id: 1 }]);
  },
);

test.each(SERVERS)('a %s server that is not there fails at once, and the message holds no password', async (engine) => {
  const address = `127.0.0.1:${await freePort()}`;
  const error = await refused(connect(`${engine}://app:s3cret@${address}/shop`), 'CONNECTION_FAILED', address);
  expect(inspect(error, { depth: null })).not.toContain('s3cret');
});

eachEngine('a database that cannot be opened is named', async ({ engine, url }) => {
  await refused(
    connect(engine === 'sqlite' ? `${url}_missing/shop.db` : `${url}_missing`),
    'CONNECTION_FAILED',
    '_missing',
  );
});

eachEngine('initCommand runs on every connection, and one that fails is an error', async ({ url }) => {
  const db = await opened({
    url,
    initCommand: ['CREATE TEMPORARY TABLE mark (id int)', 'INSERT INTO mark VALUES (5)'],
  });
  const held = await Promise.all([db.begin({ readOnly: true }), db.begin({ readOnly: true })]);

  expect(await Promise.all(held.map((tx) => tx.fetchAll('SELECT id FROM mark')))).toEqual([[{ id: 5 }], [{ id: 5 }]]);
  await refused(connect({ url, initCommand: 'SELEC 1' }), 'CONNECTION_FAILED', 'initCommand');
});

eachEngine('idle connections are closed, unless they are persistent', async ({ url }) => {
  const closed: boolean[] = [];
  for (const persistent of [true, false]) {
    const db = await opened({ url, persistent, idleTimeout: persistent ? 1 : 50 });
    db.on('beforeDisconnect', () => void closed.push(persistent));
    await db.fetchAll('SELECT 1');
  }
  await expect.poll(() => closed, PATIENT).toEqual([false]);
});

onEngines(['postgres'], 'schema and driverOptions take effect', async ({ url, bare }) => {
  await bare(
    'CREATE SCHEMA "Shop"; CREATE TABLE "Shop".item (id int); CREATE TABLE item (id int); CREATE TABLE other (id int)',
  );
  const db = await opened({ url, schema: 'Shop', driverOptions: { application_name: 'till' } });
  await db.insert('item', { id: 1 });
  await db.execute('INSERT INTO item VALUES (2)');

  expect(await bare('SELECT id FROM "Shop".item ORDER BY id')).toEqual([{ id: 1 }, { id: 2 }]);
  expect(await db.schema.listTables()).toEqual(['item']);
  expect(await db.fetchColumn('SHOW application_name')).toBe('till');
  await refused(db.fetchAll('SELECT * FROM other'), 'UNKNOWN_TABLE');
  expect(await (await opened({ url, schema: 'Shop', searchPath: ['public'] })).fetchAll('SELECT * FROM other')).toEqual(
    [],
  );
});

onEngines(['mysql'], "charset is the connection's, and utf8 holds an emoji", async ({ url }) => {
  const echo = async (charset: string, text: string) =>
    (await opened({ url, charset })).fetchOne('SELECT @@character_set_client, ?, CHAR_LENGTH(?)', [text, text], {
      mode: 'num',
    });

  expect(await echo('latin1', 'é')).toEqual(['latin1', 'é', 1]);
  expect(await echo('UTF-8', '👍')).toEqual(['utf8mb4', '👍', 1]);
  await refused(connect({ url, charset: 'klingon' }), 'INVALID_CONFIG', 'klingon');
});

onEngines(['mysql'], "placeholders follow the session's sql_mode", async ({ url }) => {
  const db = await opened({ url, initCommand: "SET sql_mode = 'NO_BACKSLASH_ESCAPES'" });
  expect(await db.fetchOne(String.raw`SELECT '\' AS a, ? AS b`, ['x'])).toEqual({ a: '\\', b: 'x' });
});

test('SQLite creates its file, with foreign keys, WAL and a busy timeout', async () => {
  const url = `${(await databaseForTest('sqlite')).url}-new`;
  const db = await opened({ url, busyTimeout: 1234 });
  const pragmas = ['foreign_keys', 'journal_mode', 'busy_timeout'].map((name) => db.fetchColumn(`PRAGMA ${name}`));

  expect(await Promise.all(pragmas)).toEqual([1, 'wal', 1234]);
  expect(existsSync(url.slice('sqlite:'.length))).toBe(true);
  await refused(
    (await opened({ url, driverOptions: { readonly: true } })).execute('CREATE TABLE item (id int)'),
    'READ_ONLY',
  );
});
