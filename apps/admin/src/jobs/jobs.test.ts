import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openJobRunner } from '@tenon/jobs';
import { kernelOf } from '@tenon/orm';
import { servers } from '@tenon/testing';
import { expect, test, vi } from 'vitest';
import { adminFor, ormFor, ownRedis, sqliteFleet } from '../test-support/admin';

const eventually = <T>(check: () => Promise<T>) => vi.waitFor(check, { timeout: 30_000, interval: 50 });
type Admin = Awaited<ReturnType<typeof adminFor>>;

async function migrate(admin: Admin, body = {}) {
  await admin.ask('POST /api/migrations/runs', { body });
  return eventually(async () => {
    const migrations = await admin.ask('GET /api/migrations');
    expect(migrations).toMatchObject({ run: { state: 'finished' }, unread: 0 });
    return migrations;
  });
}

test.skipIf(!servers.redis)('a job that failed on a worker is shown with its error, and can be retried', async () => {
  const { orm, options } = await sqliteFleet(['acme', 'bolt'], ownRedis().options);
  const admin = await adminFor(orm);
  const { id } = await admin.ask('POST /api/jobs', { body: { name: 'warm-all' } });
  expect(await admin.ask('GET /api/jobs')).toMatchObject({
    hasWorker: false,
    counts: { waiting: 1 },
    items: [{ id, state: 'waiting' }],
  });

  const worker = await ormFor(options);
  const mend = worker.on('beforeQuery', ({ tenant }) => tenant !== 'bolt');
  await openJobRunner(kernelOf(worker), { attempts: 1 }).work();
  await eventually(async () =>
    expect((await admin.ask('GET /api/jobs')).counts).toMatchObject({ completed: 2, failed: 1 }),
  );
  expect(await admin.ask('GET /api/jobs/:id', { params: [id] })).toMatchObject({
    outcome: 'Queued 2 jobs',
    progress: { done: 2, total: 2 },
  });
  const [failed] = (await admin.ask('GET /api/overview')).failedJobs;
  expect(failed).toMatchObject({ tenant: 'bolt', retryable: true, error: expect.stringContaining('QUERY_CANCELLED') });

  const first = await admin.ask('GET /api/jobs', { query: { state: 'completed', limit: 1 } });
  const second = await admin.ask('GET /api/jobs', {
    query: { state: 'completed', limit: 1, cursor: first.nextCursor },
  });
  expect(second).toMatchObject({
    nextCursor: null,
    items: [{ id: expect.not.stringMatching(`^${first.items[0]!.id}$`) }],
  });

  mend();
  const params = [failed!.id];
  await admin.ask('POST /api/jobs/:id/retry', { params });
  await eventually(async () =>
    expect(await admin.ask('GET /api/jobs/:id', { params })).toMatchObject({ state: 'completed', error: null }),
  );
  expect((await admin.refusal('POST /api/jobs/:id/retry', { params })).status).toBe(404);
  expect((await admin.refusal('POST /api/jobs', { body: { name: 'warm-tenant', tenant: 'nobody' } })).code).toBe(
    'UNKNOWN_TENANT',
  );
});

for (const redis of [false, true]) {
  const where = redis ? 'with Redis and no worker' : 'as jobs in the process';
  test.skipIf(redis && !servers.redis)(
    `a migration gives each tenant's outcome, and the failed are retried [${where}]`,
    async () => {
      const { orm, folder, bare } = await sqliteFleet(['acme', 'bolt', 'cove'], redis ? ownRedis().options : {});
      writeFileSync(join(folder, 'migrations/002_unique_bodies.sql'), 'CREATE UNIQUE INDEX one_body ON note (body)');
      await bare('bolt', "INSERT INTO note (body) VALUES ('twice'), ('twice')");
      const indexed = async (id: string) =>
        (await bare(id, "SELECT 1 FROM sqlite_master WHERE name = 'one_body'")).length === 1;
      const admin = await adminFor(orm);

      expect(await migrate(admin, { dryRun: true })).toMatchObject({
        byState: { pending: 3 },
        run: { dryRun: true, counts: { ok: 3 } },
      });
      expect(await indexed('acme')).toBe(false);

      expect(await migrate(admin)).toMatchObject({
        migrations: [
          { name: '001_notes', applied: 3 },
          { name: '002_unique_bodies', applied: 2 },
        ],
        run: { total: 3, counts: { ok: 2, failed: 1 }, halted: null },
      });
      expect((await admin.ask('GET /api/migrations/tenants')).items).toMatchObject([
        {
          id: 'bolt',
          pending: ['002_unique_bodies'],
          outcome: { status: 'failed', error: expect.stringMatching(/unique/i) },
        },
        { id: 'acme', state: 'current', outcome: { status: 'ok', applied: ['002_unique_bodies'] } },
        { id: 'cove' },
      ]);
      expect((await admin.ask('GET /api/migrations/tenants', { query: { outcome: 'ok', search: 'CO' } })).total).toBe(
        1,
      );
      expect((await admin.ask('GET /api/jobs')).items.filter(({ error }) => error).map(({ tenant }) => tenant)).toEqual(
        redis ? [] : ['bolt'],
      );

      await bare('bolt', 'DELETE FROM note WHERE id = 2');
      expect(await migrate(admin, { tenants: ['bolt'] })).toMatchObject({
        byState: { current: 3 },
        run: { total: 1, counts: { ok: 1 } },
      });
      expect(await indexed('bolt')).toBe(true);
    },
  );
}

test('a run shows its progress, refuses a second, and stops at a canary that fails', async () => {
  const { orm, folder } = await sqliteFleet(['acme', 'bolt']);
  writeFileSync(join(folder, 'migrations/002_broken.sql'), 'ALTER TABLE nowhere ADD x INTEGER');
  let release!: () => void;
  const held = new Promise<void>((resolve) => (release = resolve));
  orm.on('beforeQuery', ({ sql }) => (sql.includes('nowhere') ? held : undefined));
  const admin = await adminFor(orm);

  await admin.ask('POST /api/migrations/runs');
  try {
    await eventually(async () =>
      expect((await admin.ask('GET /api/migrations')).run!.counts).toMatchObject({ running: 1, waiting: 1 }),
    );
    expect(await admin.refusal('POST /api/migrations/runs')).toMatchObject({ status: 409, code: 'ALREADY_RUNNING' });
  } finally {
    release();
  }
  await eventually(async () =>
    expect((await admin.ask('GET /api/migrations')).run).toMatchObject({
      state: 'finished',
      halted: 'canary',
      counts: { failed: 1, skipped: 1 },
    }),
  );
  expect((await admin.refusal('POST /api/migrations/runs', { body: { tenants: ['nobody'] } })).code).toBe(
    'UNKNOWN_TENANT',
  );
});
