import { kernelOf, type OrmOptions } from '@tenon/orm';
import { databaseForTest, hasEngine, hasPrivateRedis, servers, startRedis } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  eventually,
  failure,
  fleetOf,
  ormForTest,
  redisForTest,
  warningsForTest,
} from '../../orm/src/test-support/fleet';
import { openJobRunner } from '.';
import type { JobInfo, RunnerOptions } from './index';

async function runnerFor(options: OrmOptions, settings?: RunnerOptions) {
  const orm = await ormForTest(options);
  return { orm, jobs: openJobRunner(kernelOf(orm), { backoff: 0.01, ...settings }) };
}

/** Tenants whose jobs are held up, by way of their credentials hook, until the test lets them go. */
async function heldTenants(idsByServer: Record<string, string[]>) {
  const { serverUrl, name: database } = await databaseForTest('postgres');
  const started: string[] = [];
  let letGo!: () => void;
  const gate = new Promise<void>((resolve) => (letGo = resolve));
  const options: OrmOptions = {
    servers: Object.fromEntries(Object.keys(idsByServer).map((server) => [server, serverUrl])),
    tenants: Object.entries(idsByServer).flatMap(([server, ids]) =>
      ids.map((id) => ({ id, server, database, schema: id })),
    ),
    async credentials({ id }) {
      if (!started.includes(id)) started.push(id);
      if (id.startsWith('held')) await gate;
      return undefined;
    },
  };
  return { options, started, letGo };
}

for (const kind of ['in-process', 'BullMQ']) {
  describe.skipIf(kind === 'BullMQ' && !servers.redis)(`${kind} jobs`, () => {
    const queueing = () => (kind === 'BullMQ' ? redisForTest() : {});

    test('warm every active tenant, and try a failing one again without holding up the rest', async () => {
      const { options } = await fleetOf('sqlite');
      const more = [
        { id: 'lost', server: 'main', database: 'lost.db' },
        { id: 'idle', server: 'main', database: 'idle.db', status: 'suspended' },
      ];
      const { orm, jobs } = await runnerFor({ ...options, tenants: [...more, ...options.tenants], ...queueing() });
      const attempts: JobInfo[] = [];
      await jobs.work({ onAttempt: (job) => attempts.push(job) });

      const [all] = await jobs.wait([await jobs.add('warm-all', {})]);

      expect(all).toMatchObject({ state: 'completed', result: { queued: 3 }, progress: { done: 3, total: 3 } });
      await eventually(() => expect(attempts).toHaveLength(6));
      expect(attempts.filter(({ tenant }) => tenant === 'lost').map(({ state }) => state)).toEqual([
        'delayed',
        'delayed',
        'failed',
      ]);
      expect(await jobs.counts()).toEqual({ waiting: 0, active: 0, delayed: 0, completed: 3, failed: 1 });
      expect(kernelOf(orm).schemas.cache.stats().locations).toBe(2);

      const [failed] = await jobs.list({ state: 'failed' });
      expect(failed).toMatchObject({
        tenant: 'lost',
        attempts: 3,
        error: expect.stringMatching(/^CONNECTION_FAILED: /),
      });
      await orm.withTenant('lost', () => orm.db.execute('CREATE TABLE found (id INTEGER)'));
      await jobs.retry(failed.id);
      expect(await jobs.wait([failed.id])).toMatchObject([{ state: 'completed', attempts: 1, error: undefined }]);
      await expect(jobs.retry(failed.id)).rejects.toMatchObject(failure('NOT_FOUND'));
    });

    test('refuse what can never succeed', async () => {
      const { jobs } = await runnerFor({ ...(await fleetOf('sqlite')).options, ...queueing() });
      await jobs.work();

      await expect(jobs.add('warm-tenant', { tenant: 'nobody' })).rejects.toMatchObject(failure('UNKNOWN_TENANT'));
      await expect(jobs.add('warm-al' as never, {} as never)).rejects.toThrow(/Did you mean "warm-all"/);
      await expect(jobs.wait(['general:999'])).rejects.toMatchObject(failure('NOT_FOUND'));
      expect(await jobs.wait([await jobs.add('warm-tenant', {})])).toMatchObject([
        { state: 'failed', attempts: 1, error: expect.stringMatching(/^NO_TENANT/) },
      ]);
    });

    test('find a change made from outside, on a schedule', async () => {
      const { options, bare } = await fleetOf('sqlite');
      const { orm, jobs } = await runnerFor({ ...options, ...queueing() });
      await orm.metadata.warm();
      await bare('bolt', 'ALTER TABLE note ADD stars INTEGER');
      const changed = new Map();

      await jobs.work({
        checkEvery: 0.2,
        onAttempt: ({ tenant, result }) => tenant && !changed.has(tenant) && changed.set(tenant, result.changed),
      });

      await eventually(() => expect(Object.fromEntries(changed)).toEqual({ acme: false, bolt: true }));
    });

    test.skipIf(!hasEngine('postgres'))(
      'are bounded on each server, and an equal one that waits is not added twice',
      async () => {
        const { options, started, letGo } = await heldTenants({
          slow: ['held1', 'held2', 'held3'],
          'qu:ick': ['free'],
        });
        const shared = { ...options, ...queueing() };
        const { jobs } = await runnerFor(shared, { concurrency: 2 });
        await jobs.work();
        if (kind === 'BullMQ') await (await runnerFor(shared, { concurrency: 2 })).jobs.work();
        onTestFinished(letGo);
        const warm = (tenant: string) => jobs.add('warm-tenant', { tenant });

        const ids = [await warm('held1'), await warm('held2'), await warm('held3')];
        await eventually(() => expect(started).toHaveLength(2));
        await jobs.wait([await warm('free')]);

        expect(started.toSorted()).toEqual(['free', 'held1', 'held2']);
        expect(await warm('held3')).toBe(ids[2]);
        expect(await warm('held1')).not.toBe(ids[0]);
        letGo();
        expect(await jobs.wait(ids)).toMatchObject(Array(3).fill({ state: 'completed' }));
      },
    );

    test.skipIf(!hasEngine('postgres'))('that run are finished by a stop, and no more are started', async () => {
      const { options, started, letGo } = await heldTenants({ main: ['held1', 'held2'] });
      const { orm, jobs } = await runnerFor({ ...options, ...queueing() }, { concurrency: 1 });
      onTestFinished(letGo);
      const ended: JobInfo[] = [];
      await jobs.work({ onAttempt: (job) => ended.push(job) });
      await jobs.addAll('warm-tenant', [{ tenant: 'held1' }, { tenant: 'held2' }]);
      await eventually(() => expect(started).toHaveLength(1));

      const closing = orm.close();
      letGo();
      await closing;

      expect(ended).toMatchObject([{ tenant: 'held1', state: 'completed' }]);
      await expect(jobs.add('warm-all', {})).rejects.toMatchObject(failure('CONNECTION_FAILED', /closed/));
    });
  });
}

test.skipIf(!hasPrivateRedis)(
  'the queue fails while Redis is down, and the schedule outlives an empty restart',
  async () => {
    warningsForTest();
    const redis = await startRedis();
    onTestFinished(redis.stop);
    const { jobs } = await runnerFor({ ...(await fleetOf('sqlite')).options, redis: redis.url });
    const checks: Date[] = [];
    await jobs.work({
      checkEvery: 0.2,
      onAttempt: ({ name, addedAt }) => name === 'check-tenant' && checks.push(addedAt),
    });

    await redis.kill();
    await expect(jobs.add('warm-all', {})).rejects.toMatchObject(failure('CONNECTION_FAILED', /Redis/));
    const downAt = new Date();
    await redis.restart();

    await eventually(() => expect(checks.some((addedAt) => addedAt > downAt)).toBe(true));
    await eventually(async () => expect(await jobs.hasWorker()).toBe(true));
  },
);

for (const mishap of ['freeze', 'kill'] as const) {
  test.skipIf(!hasPrivateRedis)(`a worker can be stopped after a ${mishap} of Redis`, async () => {
    warningsForTest();
    const redis = await startRedis();
    onTestFinished(redis.stop);
    const { orm, jobs } = await runnerFor({ ...(await fleetOf('sqlite')).options, redis: redis.url });
    await jobs.work();
    await jobs.wait([await jobs.add('warm-tenant', { tenant: 'acme' })]);

    await redis[mishap]();

    await expect(orm.close()).resolves.toBeUndefined();
  });
}
