import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  bareQuery,
  databaseForTest,
  eachEngine,
  type EngineName,
  hasEngine,
  hasPrivatePostgres,
  onEngines,
  type ScratchDatabase,
  servers,
  startPostgres,
  uniqueName,
} from '@tenon/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createOrm, type Orm } from '..';
import { eventually, failure, ormForTest, redisForTest, statementsOf, warningsForTest } from '../test-support/fleet';

const optionsFor = ({ url, serverUrl }: ScratchDatabase) => ({
  servers: { main: serverUrl },
  tenants: { registry: url },
});
const enter = (orm: Orm, id: string) => orm.withTenant(id, () => 'served').catch(({ code }) => code);

/** A database that is yet to be made, and is dropped when the test ends. */
function vacantDatabase({ engine, serverUrl }: ScratchDatabase, suffix = '') {
  const name = uniqueName() + suffix;
  if (engine === 'sqlite')
    return { name, exists: async () => existsSync(join(serverUrl.slice('sqlite:'.length), name)) };
  const [drop, list] = {
    postgres: [
      `DROP DATABASE IF EXISTS "${name.replaceAll('"', '""')}" WITH (FORCE)`,
      'SELECT datname FROM pg_database',
    ],
    mysql: [`DROP DATABASE IF EXISTS \`${name.replaceAll('`', '``')}\``, 'SHOW DATABASES'],
  }[engine];
  onTestFinished(async () => void (await bareQuery(serverUrl, drop)));
  return { name, exists: async () => (await bareQuery(serverUrl, list)).flatMap(Object.values).includes(name) };
}

eachEngine('a tenant is created and warmed, and keeps its data until that is dropped', async (control) => {
  const id = `O'Brien"; DROP TABLE tenon_tenants; -- ?:x 😀`;
  const { name: database, exists } = vacantDatabase(control, `'"\`; x`);
  const orm = await ormForTest(optionsFor(control));
  const info = { id, server: 'main', database, status: 'active' };

  expect(await orm.tenants.add({ id, database })).toEqual(info);
  expect(await exists()).toBe(true);
  await orm.withTenant(id, () => orm.db.execute('CREATE TABLE kept (id INTEGER)'));
  expect(await orm.tenants.list()).toEqual([info]);

  expect(await orm.tenants.suspend(id)).toEqual({ ...info, status: 'suspended' });
  expect(await enter(orm, id)).toBe('TENANT_SUSPENDED');
  await orm.tenants.resume(id);
  expect(await enter(orm, id)).toBe('served');

  await orm.tenants.remove(id);
  expect(await enter(orm, id)).toBe('UNKNOWN_TENANT');
  await orm.tenants.add({ id, database }, { create: false });
  const sent = statementsOf(orm);
  await orm.withTenant(id, () => orm.db.insert('kept', { id: 1 }));
  expect(sent.map(({ source }) => source)).toEqual(['application']);

  await orm.tenants.remove(id, { drop: true });
  expect(await exists()).toBe(false);
  expect(await control.bare('SELECT * FROM tenon_tenants')).toEqual([]);
});

eachEngine('an id or a place that is taken, or only looks different, is refused', async (control) => {
  const [first, second] = [vacantDatabase(control), vacantDatabase(control)];
  const orm = await ormForTest(optionsFor(control));
  await orm.tenants.add({ id: 'acme', database: first.name });
  const refusals = [
    [{ id: 'acme', database: second.name }, /already a tenant/],
    [{ id: 'ACME', database: second.name }, /for one/],
    [{ id: 'bolt', database: first.name }, /place of tenant "acme"/],
    [{ id: 'bolt', database: first.name.toUpperCase() }, /place of tenant "acme"/],
    [{ id: 'bolt', database: first.name, shared: true }, /place of tenant "acme"/],
    [{ id: 'bolt', database: second.name, password: 'secret' }, /no option "password"/],
  ] as const;

  for (const [placement, message] of refusals) {
    await expect(orm.tenants.add(placement)).rejects.toMatchObject(failure('INVALID_CONFIG', message));
  }
  await expect(orm.tenants.add({ id: 'bolt', database: second.name }, { create: false })).rejects.toThrow(
    /does not exist/,
  );
  await expect(orm.tenants.remove('ACME')).rejects.toMatchObject(failure('UNKNOWN_TENANT'));
  await expect(orm.tenants.remove('acme', { drop: 'false' as never })).rejects.toThrow(/true or false/);

  expect(await enter(orm, 'ACME')).toBe('UNKNOWN_TENANT');
  expect(await orm.tenants.list()).toMatchObject([{ id: 'acme', status: 'active' }]);
  expect([await first.exists(), await second.exists()]).toEqual([true, false]);
});

eachEngine('processes that start at once share one registry, and one of them gets an id', async (control) => {
  const places = [1, 2, 3].map(() => vacantDatabase(control));
  const orms = await Promise.all(places.map(() => ormForTest(optionsFor(control))));

  const outcomes = await Promise.allSettled(
    orms.map((orm, at) => orm.tenants.add({ id: 'acme', database: places[at].name })),
  );

  const won = outcomes.map(({ status }) => status === 'fulfilled');
  expect(won.filter(Boolean)).toHaveLength(1);
  expect(await Promise.all(places.map(({ exists }) => exists()))).toEqual(won);
  expect(await control.bare('SELECT format FROM tenon_registry')).toEqual([{ format: 1 }]);
});

eachEngine("dropping a tenant in shared tables deletes its rows and nobody else's", async (control) => {
  await control.bare(`
    CREATE TABLE a_parent (id INTEGER PRIMARY KEY, tenant_id VARCHAR(20));
    CREATE TABLE b_child (parent_id INTEGER, tenant_id VARCHAR(20), FOREIGN KEY (parent_id) REFERENCES a_parent (id));
    CREATE TABLE country (name VARCHAR(20));
    INSERT INTO a_parent VALUES (1, 'acme'), (2, 'bolt');
    INSERT INTO b_child VALUES (1, 'acme'), (2, 'bolt');
    INSERT INTO country VALUES ('Chile')`);
  const orm = await ormForTest(optionsFor(control));
  for (const id of ['acme', 'bolt']) await orm.tenants.add({ id, database: control.name, shared: true });

  await orm.tenants.remove('acme', { drop: true });

  const left = await control.bare(
    'SELECT tenant_id AS x FROM a_parent UNION ALL SELECT tenant_id FROM b_child UNION ALL SELECT name FROM country',
  );
  expect(left.map(({ x }) => x)).toEqual(['bolt', 'bolt', 'Chile']);
});

eachEngine('the database that holds the registry is never dropped', async (control) => {
  const orm = await ormForTest(optionsFor(control));
  await orm.tenants.add({ id: 'acme', database: control.name });

  await expect(orm.tenants.remove('acme', { drop: true })).rejects.toThrow(/the registry lives in the same database/);
  expect(await enter(orm, 'acme')).toBe('served');
});

onEngines(['postgres'], 'schemas are made and dropped one by one, and keep their database alive', async (control) => {
  const { name: database, exists } = vacantDatabase(control);
  const orm = await ormForTest(optionsFor(control));
  await orm.tenants.add({ id: 'owner', database });
  for (const id of ['acme', 'Bo"lt']) await orm.tenants.add({ id, database, schema: id });
  await orm.withTenant('Bo"lt', () => orm.db.execute('CREATE TABLE note (id INTEGER)'));

  await orm.tenants.remove('acme', { drop: true });
  await expect(orm.tenants.remove('owner', { drop: true })).rejects.toThrow(/lives in the same database/);

  const url = Object.assign(new URL(control.url), { pathname: database }).href;
  expect(await bareQuery(url, `SELECT nspname FROM pg_namespace WHERE nspname IN ('acme', 'Bo"lt')`)).toEqual([
    { nspname: 'Bo"lt' },
  ]);
  expect(await bareQuery(url, `SELECT schemaname FROM pg_tables WHERE tablename = 'note'`)).toEqual([
    { schemaname: 'Bo"lt' },
  ]);
  expect(await exists()).toBe(true);
});

for (const engine of ['postgres', 'mysql'] satisfies EngineName[]) {
  test.skipIf(!hasEngine(engine))(
    `a tenant's login comes from the hook, and is stored nowhere [${engine}]`,
    async () => {
      const [username, password] = [uniqueName(), 'a-secret-word'];
      const accounts = engine === 'postgres' ? [username] : [`${username}@localhost`, `${username}@'%'`];
      for (const account of accounts) {
        await bareQuery(
          servers[engine]!,
          `CREATE USER ${account} ${engine === 'postgres' ? 'PASSWORD' : 'IDENTIFIED BY'} '${password}'`,
        );
        onTestFinished(async () => void (await bareQuery(servers[engine]!, `DROP USER ${account}`)));
      }
      const control = await databaseForTest(engine);
      const [own, spoilt] = [vacantDatabase(control), vacantDatabase(control)];
      if (engine === 'mysql') await control.bare(`GRANT ALL ON ${own.name}.* TO ${accounts.join(', ')}`);
      const orm = await ormForTest({
        ...optionsFor(control),
        // MySQL takes a password only over TLS, or encrypted with its key.
        driverOptions: engine === 'mysql' ? { allowPublicKeyRetrieval: true } : {},
        credentials: async ({ id }) => ({ username: id === 'acme' ? username : uniqueName(), password }),
      });

      await orm.tenants.add({ id: 'acme', database: own.name });
      const error = await orm.tenants.add({ id: 'bolt', database: spoilt.name }).catch((cause) => cause);

      await orm.withTenant('acme', async () => {
        await orm.db.execute('CREATE TABLE note (id INTEGER)');
        expect(await orm.db.fetchColumn('SELECT CURRENT_USER')).toContain(username);
      });
      expect(error).toMatchObject({ name: 'TenonError', message: expect.not.stringContaining(password) });
      expect(await spoilt.exists()).toBe(false);
      const stored = await control.bare('SELECT * FROM tenon_tenants');
      expect(stored).toHaveLength(1);
      expect(JSON.stringify(stored)).not.toContain(password);
    },
  );
}

onEngines(['sqlite'], 'a registry of another format is refused, and left as it is', async (control) => {
  const orm = await ormForTest(optionsFor(control));
  await orm.tenants.add({ id: 'acme', database: 'acme.db' });
  await control.bare('UPDATE tenon_registry SET format = 2');
  const before = await control.bare('SELECT * FROM tenon_tenants');
  const refusal = failure('INVALID_CONFIG', /format 2.*Upgrade/);

  await expect(createOrm(optionsFor(control))).rejects.toMatchObject(refusal);
  await expect(orm.tenants.suspend('acme')).rejects.toMatchObject(refusal);
  await expect(orm.tenants.add({ id: 'bolt', database: 'bolt.db' })).rejects.toMatchObject(refusal);
  expect(await control.bare('SELECT * FROM tenon_tenants')).toEqual(before);
});

onEngines(
  ['sqlite'],
  'a tenant whose set-up was cut short is not served, and is finished by adding it again',
  async (control) => {
    const orm = await ormForTest(optionsFor(control));
    await orm.tenants.add({ id: 'acme', database: 'acme.db' });
    await control.bare(`UPDATE tenon_tenants SET status = 'provisioning'`);

    expect(await enter(orm, 'acme')).toBe('TENANT_SUSPENDED');
    await expect(orm.tenants.resume('acme')).rejects.toThrow(/Add it again/);
    await expect(orm.tenants.add({ id: 'acme', database: 'other.db' })).rejects.toThrow(/another place/);
    await orm.tenants.add({ id: 'acme', database: 'acme.db' });
    expect(await enter(orm, 'acme')).toBe('served');
  },
);

for (const withRedis of [false, true]) {
  test.skipIf(withRedis && !servers.redis)(
    `changes reach a running process ${withRedis ? 'with' : 'without'} Redis`,
    async () => {
      const options = { ...optionsFor(await databaseForTest('sqlite')), ...(withRedis && redisForTest()) };
      const [admin, app] = [await ormForTest(options), await ormForTest(options)];
      // With the clock stopped, only a message can bring the news.
      if (withRedis) stopClock();
      const becomes = async (outcome: string) => {
        for (let tries = 0; tries < 500 && (await enter(app, 'acme')) !== outcome; tries++) await sleep(20);
        expect(await enter(app, 'acme')).toBe(outcome);
      };

      await becomes('UNKNOWN_TENANT');
      await admin.tenants.add({ id: 'acme', database: 'acme.db' });
      await becomes('served');
      await admin.tenants.suspend('acme');
      await becomes('TENANT_SUSPENDED');
      await admin.tenants.remove('acme');
      await becomes('UNKNOWN_TENANT');
    },
  );
}

function stopClock() {
  vi.setSystemTime(Date.now());
  onTestFinished(() => void vi.useRealTimers());
}

test.skipIf(!hasPrivatePostgres)('known tenants are served while the registry is down', async () => {
  const warnings = warningsForTest();
  const control = await startPostgres();
  onTestFinished(control.stop);
  const orm = await ormForTest({ ...optionsFor(await databaseForTest('sqlite')), tenants: { registry: control.url } });
  for (const id of ['acme', 'bolt']) await orm.tenants.add({ id, database: `${id}.db` });
  await enter(orm, 'acme');

  await control.kill();
  while (!warnings.some((warning) => warning.includes('until the registry answers'))) {
    expect(await enter(orm, 'acme')).toBe('served');
    await sleep(50);
  }
  expect([await enter(orm, 'acme'), await enter(orm, 'bolt')]).toEqual(['served', 'CONNECTION_FAILED']);
  expect(await orm.withTenant('acme', () => orm.db.transaction(() => orm.db.fetchColumn('SELECT 1')))).toBe(1);

  await control.restart();
  await eventually(async () => expect(await enter(orm, 'bolt')).toBe('served'));
});
