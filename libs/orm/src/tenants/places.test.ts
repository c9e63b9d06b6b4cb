import {
  bareQuery,
  databaseForTest,
  hasPrivateMariadb,
  hasPrivatePostgres,
  startMariadb,
  startPostgres,
} from '@tenon/testing';
import type { Placement, Registry } from '@tenon/tenancy';
import { expect, onTestFinished, test } from 'vitest';
import { createOrm } from '..';
import { fleetOn } from '../migrations/test-support/fleet';
import { kernelOf } from '../orm';
import { failure, fleetOf, ormForTest, warningsForTest } from '../test-support/fleet';

type Place = Omit<Placement, 'id'>;

// On servers of their own, where a guard that fails harms nobody.
const ENGINES_OWN = [
  {
    engine: 'postgres',
    runs: hasPrivatePostgres,
    start: startPostgres,
    list: 'SELECT datname FROM pg_database UNION SELECT nspname FROM pg_namespace ORDER BY 1',
    places: [
      { database: 'template1' },
      { database: 'template0', shared: true },
      { database: 'template1', schema: 'acme' },
      { schema: 'pg_catalog' },
      { schema: 'information_schema' },
      { schema: 'pg_toast', shared: true },
    ] as Place[],
    onlyForAdd: [{ database: 'postgres' }] as Place[],
  },
  {
    engine: 'mysql',
    runs: hasPrivateMariadb,
    start: startMariadb,
    list: 'SHOW DATABASES',
    places: [
      ...['mysql', 'sys', 'performance_schema', 'INFORMATION_SCHEMA'].map((database) => ({ database })),
      { database: 'mysql', shared: true },
    ] as Place[],
    onlyForAdd: [],
  },
];

for (const { engine, runs, start, list, places, onlyForAdd } of ENGINES_OWN) {
  test.skipIf(!runs)(`a place of the engine's own is refused, and never dropped [${engine}]`, async () => {
    const server = await start();
    onTestFinished(server.stop);
    const servers = { main: server.url };
    const orm = await ormForTest({ servers, tenants: { registry: (await databaseForTest('sqlite')).url } });
    const registry = kernelOf(orm).directory!.source as Registry;
    const before = await bareQuery(server.url, list);
    const refusal = failure('INVALID_CONFIG', /belongs to the engine/);

    for (const place of [...places, ...onlyForAdd]) {
      await expect(orm.tenants.add({ id: 'acme', ...place }), JSON.stringify(place)).rejects.toMatchObject(refusal);
    }
    for (const place of places) {
      await expect(createOrm({ servers, tenants: [{ id: 'acme', ...place }] })).rejects.toMatchObject(refusal);
      const lookingUp = await ormForTest({ servers, tenants: () => place });
      await expect(lookingUp.withTenant('acme', () => {})).rejects.toMatchObject(refusal);

      // An earlier release may have registered it.
      await registry.claim({ id: 'acme', server: 'main', status: 'provisioning', ...place });
      await expect(orm.tenants.remove('acme', { drop: true })).rejects.toMatchObject(refusal);
      await orm.tenants.remove('acme');
    }

    expect(await orm.tenants.list()).toEqual([]);
    expect(await bareQuery(server.url, list)).toEqual(before);
  });
}

test.each(['list', 'lookup'])('a %s that mixes shared and unshared tenants in one place warns once', async (source) => {
  const { options } = await fleetOf('sqlite', 'shared');
  const all = [...options.tenants, { ...options.tenants[0], id: 'cove', shared: false }];
  const warnings = warningsForTest();
  const tenants = source === 'list' ? all : (id: string) => all.find((tenant) => tenant.id === id);
  const orm = await ormForTest({ ...options, tenants });

  for (const id of ['bolt', 'cove', 'acme', 'cove']) await orm.tenants.get(id);

  expect(warnings).toEqual([expect.stringMatching(/"cove" is not shared.*"bolt"/)]);
});

test('a new tenant that gets no tables for want of migrations is warned of', async () => {
  const { open, write, folder } = await fleetOn('sqlite', []);
  const orm = await open({ tenants: { registry: (await databaseForTest('sqlite')).url } });
  const warnings = warningsForTest();

  await orm.tenants.add({ id: 'acme', database: 'acme.db' });
  await orm.tenants.add({ id: 'bolt', database: 'bolt.db' }, { migrate: false });
  write({ '001_note.sql': 'CREATE TABLE note (id INTEGER)' });
  await orm.tenants.add({ id: 'cove', database: 'cove.db' });

  expect(warnings).toEqual([expect.stringMatching(/"acme" has no tables/)]);
  expect(warnings[0]).toContain(folder);
});
