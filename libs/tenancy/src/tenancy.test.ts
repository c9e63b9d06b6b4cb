import { Events, readTarget, Server } from '@tenon/db-adapter';
import { databaseForTest } from '@tenon/testing';
import { TransactionManager } from '@tenon/transaction-manager';
import { expect, onTestFinished, test } from 'vitest';
import { type Placement, readPlacement, type TenantInfo, type TenantStatus } from './placement/placement';
import { Registry } from './registry/registry';
import { Entry, Scopes } from './scopes';
import { ListSource } from './sources/list-source';
import { LookupSource } from './sources/lookup-source';
import type { TenantSource } from './sources/tenant-source';
import { Tenant } from './tenant';
import { TenantDirectory } from './tenant-directory';

/** A server that is a folder of SQLite files, and a registry beside them. */
async function setUp() {
  const { url, serverUrl } = await databaseForTest('sqlite');
  const server = new Server('main', readTarget(serverUrl, 'the test'), new Events());
  const servers = new Map([['main', server]]);
  const read = (placement: Placement & { status?: TenantStatus }) => readPlacement(placement, servers);
  const registry = new Registry(url, servers, read);
  onTestFinished(async () => void (await Promise.all([registry.close(), server.close()])));
  const build = (info: TenantInfo, generation?: string) =>
    new Tenant(server.route({ tenant: info.id, database: info.database }), info, generation);
  return {
    read,
    registry,
    build,
    placed: (id: string, rest = {}) => read({ id, database: `${id}.db`, ...rest }),
    directoryOf: (source: TenantSource) =>
      new TenantDirectory(source, (info) => build(info, source.generationOf?.(info))),
  };
}

test('a placement gets its defaults, and is refused if it cannot be served safely', async () => {
  const { placed } = await setUp();

  expect(placed('acme')).toEqual({ id: 'acme', server: 'main', database: 'acme.db', status: 'active' });
  expect(() => placed(' acme')).toThrow('no space at either end');
  expect(() => placed('acme', { server: 'mian' })).toThrow('Did you mean "main"?');
  expect(() => placed('acme', { database: '../acme.db' })).toThrow("inside its server's folder");
  expect(() => placed('acme', { schema: 'acme' })).toThrow('its engine has none');
  expect(() => new ListSource([placed('acme'), placed('ACME')])).toThrow('for one');
});

test('the directory serves only an active tenant, under its exact id', async () => {
  const { placed, directoryOf } = await setUp();
  const directory = directoryOf(new ListSource([placed('acme'), placed('late', { status: 'suspended' })]));

  const acme = await directory.active('acme');

  expect(directory.active('acme')).toBe(acme);
  expect((await directory.get('late')).id).toBe('late');
  await expect(async () => directory.active('late')).rejects.toMatchObject({ code: 'TENANT_SUSPENDED' });
  await expect(directory.active('ACME')).rejects.toMatchObject({ code: 'UNKNOWN_TENANT' });
  await expect(directory.active('')).rejects.toMatchObject({ code: 'NO_TENANT' });
});

test('a lookup is asked once for callers at the same time, and again when its answer has expired', async () => {
  const { read, directoryOf } = await setUp();
  let asked = 0;
  const directory = directoryOf(new LookupSource({ get: () => ({ database: `${++asked}.db` }) }, read));

  const [before] = await Promise.all([directory.get('acme'), directory.get('acme')]);
  expect(asked).toBe(1);
  directory.expire('acme');

  expect((await directory.get('acme')).info?.database).toBe('2.db');
  await expect(directory.confirm(before)).rejects.toThrow('was removed or moved');
});

test('the registry gives an id and a place to one tenant, and only the latest claim can activate it', async () => {
  const { placed, registry } = await setUp();

  const abandoned = await registry.claim(placed('acme'));
  const claim = await registry.claim(placed('acme'));
  expect(await registry.get('acme')).toMatchObject({ status: 'provisioning' });
  expect(await registry.setStatus('acme', 'active', abandoned)).toBe(false);
  expect(await registry.setStatus('acme', 'active', claim)).toBe(true);

  await expect(registry.claim(placed('acme'))).rejects.toThrow('There is already a tenant "acme"');
  await expect(registry.claim(placed('other', { database: 'acme.db' }))).rejects.toThrow('cannot have the place');
  expect(await registry.list()).toEqual([placed('acme')]);
});

test('revoking a tenant suspends it, moves the revision on and fails those who still hold it', async () => {
  const { placed, registry, directoryOf } = await setUp();
  await registry.setStatus('acme', 'active', await registry.claim(placed('acme')));
  const directory = directoryOf(registry);
  const held = await directory.active('acme');
  const revision = await registry.revision();

  await registry.revoke((await registry.find('acme'))!);
  directory.expire('acme');

  expect(await registry.revision()).toBeGreaterThan(revision);
  expect(await registry.get('acme')).toMatchObject({ status: 'suspended' });
  await expect(directory.confirm(held)).rejects.toMatchObject({ code: 'UNKNOWN_TENANT' });
});

test("a call joins its tenant's scope however far out that is, unless it asks for a fresh one", async () => {
  const { placed, build } = await setUp();
  const [acme, globex] = [build(placed('acme')), build(placed('globex'))];
  const scopes = new Scopes(new TransactionManager(), undefined);
  const current = () => scopes.require();

  await scopes.run(acme, async () => {
    expect((await scopes.run(globex, current)).tenant).toBe(globex);
    expect(await scopes.run(globex, () => scopes.run(acme, current))).toBe(current());
    expect(await scopes.runFresh(acme, current)).not.toBe(current());
  });

  expect(current).toThrow('There is no tenant for this call');
  expect(new Scopes(new TransactionManager(), acme).require().tenant).toBe(acme);
});

test("a request's tenant cannot be changed once it is set", async () => {
  const { placed, build } = await setUp();
  const entry = new Entry(undefined, undefined);

  entry.setTenant(build(placed('acme')));
  entry.setTenant(build(placed('acme')));

  expect(() => entry.setTenant(build(placed('globex')))).toThrow('already belongs to tenant "acme"');
});
