import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Inject, Module, NotFoundException, Param } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { fromHeader, Tenancy, TenonModule } from '@tenon/nestjs';
import { kernelOf, Orm } from '@tenon/orm';
import { hasPrivateRedis, servers, startRedis } from '@tenon/testing';
import supertest from 'supertest';
import { expect, onTestFinished, test, vi } from 'vitest';
import { adminFor, ormFor, ownRedis, sqliteFleet } from '../test-support/admin';

const withRedis = test.skipIf(!servers.redis);
const read = (orm: Orm, id = 1) => orm.db.fetchAll('SELECT body FROM note WHERE id = ?', [id]);
const namesIn = ({ items }: { items: { name: string }[] }) => items.map(({ name }) => name);

withRedis('the admin shows what other applications sent, with no value in it', async () => {
  const redis = ownRedis();
  const { orm, options } = await sqliteFleet(['acme', 'bolt'], redis.options);
  const admin = await adminFor(orm);
  const [web, api] = await Promise.all(
    ['web', 'api'].map((name) => ormFor({ ...options, profiler: { name, sampleRate: 1 } })),
  );

  await web!.withTenant(
    'acme',
    async () => {
      await web!.db.transaction(() => web!.db.execute('INSERT INTO note (body) VALUES (?)', ['bound-secret']));
      await web!.db.fetchAll("SELECT id FROM note WHERE body = 'inline-secret' /* comment-secret */");
      await web!.withTenant('bolt', () => read(web!));
    },
    { name: 'checkout' },
  );
  for (const id of [1, 2, 3]) await api!.withTenant('acme', () => read(api!, id));
  await kernelOf(api!).recorder!.flush();
  await web!.close();

  const { items } = await admin.ask('GET /api/profiles');
  expect(items.map(({ name, process }) => `${name} ${process.split('@')[0]}`)).toEqual([
    ...Array(3).fill('withTenant api'),
    'checkout web',
  ]);
  expect(await admin.ask('GET /api/profiles/:id', { params: [items[3]!.id] })).toMatchObject({
    kind: 'scope',
    tenant: 'acme',
    statementCount: 3,
    transactions: [{ outcome: 'commit' }],
    statements: [
      { sql: 'INSERT INTO note (body) VALUES (?)', params: null, rowCount: 1, transaction: 0 },
      { sql: 'SELECT id FROM note WHERE body = ?', rowCount: 0, transaction: null },
      { tenant: 'bolt' },
    ],
  });

  const [shape] = (await admin.ask('GET /api/statements', { query: { sort: 'count', search: 'FROM NOTE' } })).items;
  expect(shape).toMatchObject({ sql: 'SELECT body FROM note WHERE id = ?', count: 4, explainable: true });
  expect(shape!.tenants.map(({ id, count }) => `${id} ${count}`).sort()).toEqual(['acme 3', 'bolt 1']);
  expect(await admin.ask('GET /api/statements/:id', { params: [shape!.id] })).toEqual(shape);

  const overview = await admin.ask('GET /api/overview');
  expect(overview).toMatchObject({
    statements: { count: 6, errors: 0 },
    connections: [{ server: 'files', inUse: 0 }],
    warnings: [],
  });
  expect(overview.processes).toMatchObject([{ name: expect.stringMatching(/^api@/), sampleRate: 1 }]);
  expect(overview.series.length).toBeGreaterThan(0);
  const metrics = await admin.ask('GET /metrics');
  expect(metrics).toContain('tenon_tenants{status="active"} 2\n');
  expect(metrics).toMatch(/^tenon_statement_duration_seconds_count\{process="api@.*",server="files"\} 3$/m);

  const keys = (await redis.keys()).filter((key) => key.includes(':profiles:'));
  const stored = await redis.link.runOrFail((client) =>
    Promise.all(
      keys.map(async (key) => ((await client.type(key)) === 'list' ? client.lrange(key, 0, -1) : client.hvals(key))),
    ),
  );
  expect(stored.join()).toContain('checkout');
  expect(stored.join()).not.toContain('secret');
  for (const key of keys) expect(await redis.link.runOrFail((client) => client.ttl(key))).toBeGreaterThan(0);
});

for (const redis of [false, true]) {
  test.skipIf(redis && !servers.redis)(
    `storage is bounded, and ordinary profiles push out no failed one [${redis ? 'Redis' : 'memory'}]`,
    async () => {
      const { orm } = await sqliteFleet(['acme'], {
        ...(redis && ownRedis().options),
        profiler: { sampleRate: 1, keep: 3 },
      });
      const admin = await adminFor(orm);
      await orm
        .withTenant('acme', () => orm.db.fetchAll('SELECT * FROM nowhere'), { name: 'broken' })
        .catch(() => undefined);
      await orm.withTenant('acme', () => read(orm), { name: 'oldest' });
      const [oldest] = (await admin.ask('GET /api/profiles')).items;
      for (const name of ['a', 'b', 'c', 'd']) await orm.withTenant('acme', () => read(orm), { name });

      const first = await admin.ask('GET /api/profiles', { query: { limit: 3 } });
      expect(namesIn(first)).toEqual(['d', 'c', 'b']);
      const rest = await admin.ask('GET /api/profiles', { query: { cursor: first.nextCursor } });
      expect(rest).toMatchObject({ nextCursor: null, items: [{ name: 'broken', failed: true }] });
      expect((await admin.refusal('GET /api/profiles/:id', { params: [oldest!.id] })).status).toBe(404);
    },
  );
}

test('with nothing sampled, slow and failed work is kept, and every statement is counted', async () => {
  const { orm } = await sqliteFleet(['acme'], { profiler: { sampleRate: 0, slowMs: 60_000 } });
  const admin = await adminFor(orm);
  const now = performance.now.bind(performance);

  await orm.withTenant('acme', () => read(orm), { name: 'ordinary' });
  await orm
    .withTenant('acme', () => read(orm).then(() => Promise.reject(new RangeError('secret'))), { name: 'failed' })
    .catch(() => undefined);
  await orm.withTenant(
    'acme',
    () => read(orm).then(() => vi.spyOn(performance, 'now').mockImplementation(() => now() + 61_000)),
    { name: 'slow' },
  );
  vi.restoreAllMocks();

  expect(namesIn(await admin.ask('GET /api/profiles')).sort()).toEqual(['failed', 'slow']);
  expect(namesIn(await admin.ask('GET /api/profiles', { query: { only: 'slow' } }))).toEqual(['slow']);
  const [failed] = (await admin.ask('GET /api/profiles', { query: { only: 'failed' } })).items;
  expect((await admin.ask('GET /api/profiles/:id', { params: [failed!.id] })).error).toBe('RangeError');
  expect((await admin.ask('GET /api/statements', { query: { search: 'body from note' } })).items).toMatchObject([
    { count: 3 },
  ]);
});

test('a repeated SELECT is an N+1, with the line that sent it, and a long profile is cut short', async () => {
  const { orm } = await sqliteFleet(['acme'], { profiler: { params: true } });
  const admin = await adminFor(orm);
  await orm.withTenant('acme', async () => {
    for (let id = 0; id < 300; id++) await orm.db.fetchOne(`SELECT * FROM note WHERE id = ? + ${id}`, [7]);
    for (let id = 0; id < 9; id++) await orm.db.execute('DELETE FROM note WHERE id = ?', [id]);
  });
  await orm.withTenant('acme', () => Promise.all([1, 2, 3, 4].map((id) => read(orm, id))));

  const { items } = await admin.ask('GET /api/profiles', { query: { only: 'n-plus-one' } });
  expect(items).toMatchObject([{ statementCount: 309 }]);
  const { repeats, statements } = await admin.ask('GET /api/profiles/:id', { params: [items[0]!.id] });
  expect(repeats).toMatchObject([{ sql: 'SELECT * FROM note WHERE id = ? + ?', count: 300 }]);
  expect(repeats[0]!.caller).toMatch(/^apps\/admin\/src\/profiles\/profiles\.test\.ts:\d+:\d+$/);
  expect(statements).toHaveLength(250);
  expect(statements[0]!.params).toEqual(['7']);
  expect((await admin.ask('GET /api/profiles', { query: { statement: repeats[0]!.shape } })).items).toEqual(items);
});

test('the wait for a connection is told apart from the statement', async () => {
  const orm = await ormFor({ url: 'sqlite::memory:', profiler: true });
  const admin = await adminFor(orm);
  const holder = await orm.db.begin();
  const waiting = orm.run(() => orm.db.fetchAll('SELECT 1'));
  const askedBy = await sleep(10).then(() => performance.now());
  const held = await sleep(30).then(() => performance.now() - askedBy);
  await holder.rollback();
  await waiting;

  const [summary] = (await admin.ask('GET /api/profiles', { query: { tenant: 'default' } })).items;
  const {
    statements: [statement],
    durationMs,
  } = await admin.ask('GET /api/profiles/:id', { params: [summary!.id] });
  expect(summary!.waitedMs).toBe(statement!.waitedMs);
  expect(statement!.waitedMs).toBeGreaterThanOrEqual(held);
  expect(statement!.startMs + statement!.waitedMs + statement!.durationMs).toBeLessThanOrEqual(durationMs + 0.01);
});

@Controller('notes')
class NotesController {
  constructor(@Inject(Orm) private readonly orm: Orm) {}

  @Get(':id')
  async get(@Param('id') id: string) {
    if (id === 'missing') throw new NotFoundException();
    return id === 'broken'
      ? this.orm.db.transaction(() => this.orm.db.fetchAll('SELECT * FROM nowhere'))
      : read(this.orm);
  }
}

test('requests are named by their route and jobs by their name, and only a 5xx has failed', async () => {
  const { options } = await sqliteFleet(['acme', 'bolt']);
  @Module({
    imports: [TenonModule.forRoot({ ...options, profiler: true, resolveTenant: fromHeader('x-tenant') })],
    controllers: [NotesController],
  })
  class AppModule {}
  const app = await NestFactory.create(AppModule, { logger: false });
  onTestFinished(() => app.close());
  await app.listen(0, '127.0.0.1');
  const admin = await adminFor(app.get(Orm));

  for (const id of ['1', 'missing', 'broken'])
    await supertest(await app.getUrl())
      .get(`/notes/${id}`)
      .set('x-tenant', 'bolt');
  await app.get(Tenancy).runJob({ tenant: 'acme', name: 'digest' }, () => read(app.get(Orm)));

  const { items } = await admin.ask('GET /api/profiles');
  expect(items).toMatchObject([
    { kind: 'job', name: 'digest', tenant: 'acme', status: null, statementCount: 1 },
    { kind: 'request', name: 'GET /notes/:id', tenant: 'bolt', status: 500, failed: true },
    { status: 404, failed: false },
    { status: 200, failed: false, statementCount: 1 },
  ]);
  expect(await admin.ask('GET /api/profiles/:id', { params: [items[1]!.id] })).toMatchObject({
    error: 'UNKNOWN_TABLE',
    statements: [{ error: 'UNKNOWN_TABLE', rowCount: null }],
    transactions: [{ outcome: 'rollback' }],
  });
  expect((await admin.ask('GET /api/profiles', { query: { kind: 'request', tenant: 'acme' } })).items).toEqual([]);
});

test.skipIf(!hasPrivateRedis)('a frozen Redis holds up no request, and what is dropped is counted', async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const options = { url: 'sqlite::memory:', redis: redis.url };
  const app = await ormFor({ ...options, profiler: { sampleRate: 1, keep: 1000 } });
  const { recorder } = kernelOf(app);
  await recorder!.flush();

  redis.freeze();
  for (let request = 0; request < 1500; request++) await app.run(() => app.db.fetchAll('SELECT 1'));
  expect(recorder!.totals.droppedProfiles).toBeGreaterThanOrEqual(500);
  await recorder!.flush();
  expect(app.metrics()).toContain('tenon_profiles_dropped_total 1500\n');
  redis.thaw();

  const admin = await adminFor(await ormFor(options));
  await vi.waitFor(
    async () =>
      expect(await admin.ask('GET /api/overview')).toMatchObject({
        droppedProfiles: 1500,
        statements: { count: 1500 },
      }),
    { timeout: 20_000, interval: 200 },
  );
});
