import { inspect } from 'node:util';
import {
  databaseForTest,
  hasEngine,
  hasPgBouncer,
  hasPrivateMariadb,
  hasPrivatePostgres,
  hasTls,
  type PrivateServer,
  startMariadb,
  startPgBouncer,
  startPostgres,
} from '@tenon/testing';
import { connect, type ConnectionOptions } from 'tenon-orm';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { drain, opened, refused } from './test-support/suite';

const password = 'p@ss:/#%?w0rd';

// Each is set up as unlike the defaults as a real server may be.
const SERVERS = [
  {
    name: 'PostgreSQL',
    available: hasPrivatePostgres,
    start: () =>
      startPostgres({
        tls: true,
        password,
        settings: {
          timezone: 'Pacific/Chatham',
          datestyle: 'German',
          bytea_output: 'escape',
          standard_conforming_strings: 'off',
          extra_float_digits: 0,
        },
      }),
    database: 'postgres',
    cipher: "SELECT COALESCE(cipher, '') FROM pg_stat_ssl WHERE pid = pg_backend_pid()",
    sleep: 'SELECT pg_sleep(600)',
    columns: 'zoned timestamptz, plain timestamp, bytes bytea',
    epoch: 'SELECT CAST(extract(epoch FROM zoned) AS int) FROM moment',
  },
  {
    name: 'MariaDB',
    available: hasPrivateMariadb,
    start: () => startMariadb({ tls: true, password, settings: { default_time_zone: '+12:45', autocommit: 0 } }),
    database: 'mysql',
    cipher: "SELECT variable_value FROM information_schema.session_status WHERE variable_name = 'Ssl_cipher'",
    sleep: 'SELECT SLEEP(600)',
    columns: 'zoned timestamp NULL, plain datetime, bytes blob',
    epoch: 'SELECT UNIX_TIMESTAMP(zoned) FROM moment',
  },
];

for (const { name, available, start, database, cipher, sleep, columns, epoch } of SERVERS) {
  describe.skipIf(!available || !hasTls)(`a private ${name}`, () => {
    let server: PrivateServer;
    beforeAll(async () => void (server = await start()));
    afterAll(() => server?.stop());
    const target = (more?: ConnectionOptions) => ({
      url: server.url,
      dbname: database,
      ssl: { ca: server.ca },
      ...more,
    });

    test('TLS checks the certificate unless told not to, and never falls back to plain text', async () => {
      const trusting = `sslrootcert=${server.caFile}`;
      for (const query of ['sslmode=require', `sslmode=verify-ca&${trusting}`, `sslmode=verify-full&${trusting}`]) {
        expect(await (await opened(`${server.url}?${query}`)).fetchColumn(cipher)).toMatch(/\w/);
      }

      await refused(connect(target({ ssl: true })), 'CONNECTION_FAILED', 'certificate');
      await refused(connect(target({ ssl: false })), 'CONNECTION_FAILED');
      const checkServerIdentity = () => new Error('Not the pinned key');
      await refused(connect(target({ ssl: { ca: server.ca, checkServerIdentity } })), 'CONNECTION_FAILED', 'pinned');
    });

    test('a socket needs no TLS', async () => {
      const db = await opened(target({ socket: server.socket, ssl: false }));
      expect(await db.fetchColumn(cipher)).toBe('');
      await refused(db.fetchAll(sleep, [], { timeout: 20 }), 'QUERY_CANCELLED');
    });

    test('a wrong password is refused, and shown nowhere', async () => {
      const error = await refused(connect(target({ password: 'wr0ng-s3cret' })), 'CONNECTION_FAILED', 'login');
      expect(inspect(error, { depth: null })).not.toContain('s3cret');
      expect(inspect(await opened(target()), { depth: null, showHidden: true })).not.toContain('w0rd');
    });

    test('a timeout stops a statement over TLS, and keeps the connection', async () => {
      const db = await opened(target({ ssl: { ca: server.ca, checkServerIdentity: () => undefined } }));
      let disconnects = 0;
      db.on('beforeDisconnect', () => disconnects++);

      await refused(db.fetchAll(sleep, [], { timeout: 20 }), 'QUERY_CANCELLED');
      expect([await db.fetchColumn('SELECT 1'), disconnects]).toEqual([1, 0]);
    });

    test("values owe nothing to the server's time zone and formats", async () => {
      const db = await opened(target());
      const instant = new Date('2026-03-29T01:30:00Z');
      const row = { zoned: instant, plain: instant, bytes: Buffer.from([0, 92, 255]), ratio: 0.1 + 0.2 };
      await db.execute(`CREATE TABLE moment (${columns}, ratio double precision)`);
      await db.insert('moment', row);

      expect(await db.fetchAll('SELECT * FROM moment')).toEqual([row]);
      expect(await db.fetchColumn(epoch)).toBe(instant.getTime() / 1000);
    });

    test('a crash fails what was in flight, and the same Database works once the server is back', async () => {
      const db = await opened(target());
      await db.execute('CREATE TABLE item (id int)');
      const [sleeper, writer] = [await db.begin(), await db.begin()];
      await writer.insert('item', { id: 1 });
      const inFlight = refused(sleeper.fetchAll(sleep), 'CONNECTION_FAILED');
      await db.insert('item', { id: 2 });

      await server.kill();
      await inFlight;
      await refused(db.fetchAll('SELECT 1'), 'CONNECTION_FAILED');
      await server.restart();
      await refused(writer.commit(), 'CONNECTION_FAILED');
      expect(await db.fetchAll('SELECT id FROM item')).toEqual([{ id: 2 }]);
    });

    test('a frozen server holds up neither a timeout, a new connection nor close', async () => {
      const patience = { acquireTimeout: 300, connectTimeout: 3000 };
      const [timing, closing] = [await opened(target()), await opened(target(patience))];
      await closing.begin();
      const rows = (await closing.begin()).stream('SELECT 1');
      await closing.fetchAll('SELECT 1');
      server.freeze();
      onTestFinished(server.thaw);

      await Promise.all([
        refused(timing.fetchAll('SELECT 1', [], { timeout: 20 }), 'QUERY_CANCELLED'),
        refused(connect(target({ connectTimeout: 100 })), 'CONNECTION_FAILED'),
        refused(drain(rows), 'CONNECTION_FAILED'),
        refused(closing.fetchAll('SELECT 1'), 'CONNECTION_FAILED'),
        refused(closing.fetchAll('SELECT 2'), 'CONNECTION_FAILED'),
        new Promise(setImmediate).then(() => closing.close()),
      ]);
    });
  });
}

test.skipIf(!hasPgBouncer || !hasEngine('postgres'))(
  'clients that share one connection of PgBouncer do not notice each other',
  async () => {
    const scratch = await databaseForTest('postgres');
    await scratch.bare('CREATE SCHEMA a; CREATE SCHEMA b; CREATE TABLE a.item (id int); CREATE TABLE b.item (id int)');
    const bouncer = await startPgBouncer(scratch.url);
    onTestFinished(bouncer.stop);
    const a = await opened({ url: bouncer.url, schema: 'a' });
    const b = await opened({ url: bouncer.url, schema: 'b', preparedStatements: false });

    for (const [id, db] of [a, b, a, b].entries()) await db.transaction(() => db.insert('item', { id }));
    const read = (db: typeof a) => db.fetchAll('SELECT id FROM item WHERE id >= ? ORDER BY id', [0], { mode: 'num' });
    expect(await Promise.all([a, b, a].map(read))).toEqual([
      [[0], [2]],
      [[1], [3]],
      [[0], [2]],
    ]);
    expect(await drain(b.stream('SELECT id FROM item'))).toHaveLength(2);
    await refused(a.fetchAll('SELECT pg_sleep(600)', [], { timeout: 50 }), 'QUERY_CANCELLED');
    expect(await a.fetchColumn('SELECT count(*) FROM pg_prepared_statements')).toBe(0);
  },
);
