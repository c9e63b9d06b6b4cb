import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { adminFor, folderWith, ormFor, sqliteFleet } from '../test-support/admin';

const idsOf = ({ items }: { items: { id: string }[] }) => items.map(({ id }) => id);

test('a tenant is added, set up, suspended and resumed', async () => {
  const { orm, bare } = await sqliteFleet([]);
  const admin = await adminFor(orm);
  const params = ['a/b <c>'];

  expect(
    await admin.ask('POST /api/tenants', { body: { id: params[0], server: 'files', database: 'new.db' } }),
  ).toMatchObject({
    status: 'active',
    engine: 'sqlite',
    placement: 'database',
    fingerprint: expect.any(String),
    migrations: { state: 'current', version: '001_notes' },
  });
  expect(await bare('new', 'SELECT * FROM note')).toEqual([]);

  expect((await admin.ask('POST /api/tenants/:id/suspend', { params })).status).toBe('suspended');
  await expect(orm.withTenant(params[0]!, () => 1)).rejects.toMatchObject({ code: 'TENANT_SUSPENDED' });
  expect((await admin.ask('GET /api/overview')).tenants).toEqual({
    total: 1,
    byStatus: { active: 0, suspended: 1, provisioning: 0 },
  });
  expect((await admin.ask('POST /api/tenants/:id/resume', { params })).status).toBe('active');
  expect(await orm.withTenant(params[0]!, () => 1)).toBe(1);
});

test('a tenant can be placed only on a configured server, inside its folder, and once', async () => {
  const { orm, folder } = await sqliteFleet(['acme']);
  const admin = await adminFor(orm);

  for (const body of [
    { id: 'bolt', server: 'elsewhere', database: 'bolt.db' },
    { id: 'bolt', server: `sqlite:${folder}`, database: 'bolt.db' },
    { id: 'bolt', server: 'files', database: 'bolt.db', url: `sqlite:${folder}` },
    { id: 'bolt', server: 'files', database: 'migrations/../bolt.db' },
    { id: 'bolt', server: 'files', database: 'acme.db' },
    { id: 'acme', server: 'files', database: 'bolt.db' },
  ])
    expect((await admin.refusal('POST /api/tenants', { body })).status, JSON.stringify(body)).toBe(400);
  expect(idsOf(await admin.ask('GET /api/tenants'))).toEqual(['acme']);
  expect(existsSync(join(folder, 'bolt.db'))).toBe(false);
});

test('warming reads the database, and invalidating empties the cache', async () => {
  const { orm, bare } = await sqliteFleet(['acme']);
  const admin = await adminFor(orm);
  const params = ['acme'];
  const before = await admin.ask('GET /api/tenants/:id', { params });
  await bare('acme', 'ALTER TABLE note ADD pinned BOOLEAN');

  const warmed = await admin.ask('POST /api/tenants/:id/warm', { params });
  const { fingerprint, tables } = await admin.ask('GET /api/tenants/:id/schema', { params });
  expect(warmed.fingerprint).not.toBe(before.fingerprint);
  expect(warmed.fingerprint).toBe(fingerprint);
  expect(tables.find(({ name }) => name === 'note')!.columns.map(({ name }) => name)).toEqual(['id', 'body', 'pinned']);

  expect(await admin.ask('POST /api/tenants/:id/invalidate', { params })).toMatchObject({
    fingerprint: null,
    cachedAt: null,
  });
  expect(idsOf(await admin.ask('GET /api/tenants', { query: { fingerprint: 'none' } }))).toEqual(['acme']);
});

test('10,000 tenants are paged, searched and filtered without a connection to any', async () => {
  const tenants = Array.from({ length: 10_000 }, (_, at) => ({
    id: `t${9999 - at}`,
    server: at % 2 ? 'even' : 'odd',
    database: at < 10 ? 'Pooled.db' : `${at}.db`,
    shared: at < 10,
  }));
  const orm = await ormFor({ servers: { even: `sqlite:${folderWith()}`, odd: `sqlite:${folderWith()}` }, tenants });
  let connections = 0;
  orm.on('afterConnect', () => connections++);
  const admin = await adminFor(orm);
  const list = (query: object) => admin.ask('GET /api/tenants', { query });

  const seen: string[] = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page = await list({ limit: 1000, cursor });
    seen.push(...idsOf(page));
    cursor = page.nextCursor;
  }
  expect(seen).toEqual(tenants.map(({ id }) => id).sort());
  expect(await list({ search: 'T123', server: 'even', limit: 2 })).toMatchObject({
    total: 5,
    items: [{ id: 't1230' }, { id: 't1232' }],
  });
  expect((await list({ search: 'pooled', placement: 'shared' })).total).toBe(10);
  expect((await list({ status: 'suspended' })).total).toBe(0);
  expect(connections).toBe(0);
  expect(await admin.refusal('POST /api/tenants/:id/suspend', { params: ['t1'] })).toMatchObject({
    status: 409,
    code: 'UNSUPPORTED',
  });
});

test('an ORM with one database shows it as the tenant "default"', async () => {
  const orm = await ormFor({ url: 'sqlite::memory:' });
  await orm.db.execute('CREATE TABLE only_one (id INTEGER PRIMARY KEY)');
  const admin = await adminFor(orm);

  expect(await admin.ask('GET /api/session')).toMatchObject({
    multiTenant: false,
    registry: false,
    redis: false,
    migrations: false,
  });
  expect(idsOf(await admin.ask('GET /api/tenants'))).toEqual(['default']);
  expect((await admin.ask('GET /api/tenants/:id/schema', { params: ['default'] })).tables[0]!.name).toBe('only_one');
  expect(await admin.ask('GET /api/migrations')).toMatchObject({ enabled: false, migrations: [], unread: 0 });
});

test('schemas are grouped by version, with what differs and who cannot be read', async () => {
  const { orm, bare } = await sqliteFleet(['acme', 'bolt', 'cove', 'dune']);
  await bare('bolt', 'ALTER TABLE note ADD pinned BOOLEAN');
  await bare('bolt', 'CREATE INDEX note_by_body ON note (body)');
  await orm.metadata.invalidate();
  orm.on('beforeQuery', ({ tenant }) => tenant !== 'dune');
  const admin = await adminFor(orm, { notes: { tenants: { bolt: 'Patched by hand' } } });

  const {
    items: [usual, drifted],
    total,
    unreadable,
  } = await admin.ask('GET /api/schemas');
  expect(total).toBe(2);
  expect(usual).toMatchObject({ tenants: ['acme', 'cove'], baseline: null, differences: [], note: null });
  expect(drifted).toMatchObject({ tenants: ['bolt'], baseline: usual!.fingerprint, note: 'Patched by hand' });
  expect(drifted!.differences).toMatchObject([
    { change: 'added', table: 'note', part: 'column', name: 'pinned', text: 'note.pinned is extra' },
    { change: 'added', table: 'note', part: 'index', name: 'note_by_body' },
  ]);
  expect(unreadable).toEqual([{ id: 'dune', error: expect.stringContaining('QUERY_CANCELLED') }]);

  const params = [drifted!.fingerprint, usual!.fingerprint];
  const back = await admin.ask('GET /api/schemas/:fingerprint/diff/:other', { params });
  expect(back.differences.map(({ change }) => change)).toEqual(['removed', 'removed']);
  expect(back.from).toEqual(await admin.ask('GET /api/schemas/:fingerprint', { params }));
});
