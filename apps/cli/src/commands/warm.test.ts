import { join } from 'node:path';
import { freePort, hasEngine, servers } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import { fleetOf, ormForTest, redisForTest, statementsOf } from '../../../../libs/orm/src/test-support/fleet';
import type { OrmOptions } from '@tenon/orm';
import { projectWith, runTenon, startTenon } from '../test-support/run-tenon';

const warmed = (id: string) => ({ id, status: 'ok', fingerprint: expect.stringMatching(/^\w+$/) });

async function expectWarm(options: OrmOptions) {
  const orm = await ormForTest(options);
  const sent = statementsOf(orm);
  for (const id of ['acme', 'bolt']) await orm.withTenant(id, () => orm.db.delete('note', { id: 0 }));
  expect(sent.map(({ source }) => source)).toEqual(['application', 'application']);
}

test('warm fills the cache, reports each tenant, and exits 1 if one fails', async () => {
  const { options } = await fleetOf('sqlite');
  const tenants = [
    { id: 'lost', server: 'main', database: 'lost.db' },
    { id: 'idle', server: 'main', database: 'idle.db', status: 'suspended' },
    ...options.tenants,
  ];
  const cwd = projectWith({ 'tenon.config.json': { ...options, tenants, metadata: { store: { files: 'cache' } } } });

  const ended = await runTenon(['warm', '--json'], { cwd });

  expect(ended.code).toBe(1);
  expect(ended.json().tenants).toEqual([
    { id: 'lost', status: 'failed', fingerprint: null, error: expect.stringMatching(/^CONNECTION_FAILED/) },
    { id: 'idle', status: 'skipped', fingerprint: null },
    warmed('acme'),
    warmed('bolt'),
  ]);
  await expectWarm({ ...options, metadata: { store: { files: join(cwd, 'cache') } } });
  expect(await runTenon(['warm', '-t', 'acme', '-t', 'bolt'], { cwd })).toMatchObject({
    code: 0,
    stdout: 'Warmed 2 tenants with 1 schema.\n',
  });
});

test('without a store that lasts, warm and worker say so', async () => {
  const { options } = await fleetOf('sqlite');
  const cwd = projectWith({
    'tenon.config.json': options,
    'down.json': { ...options, redis: `redis://127.0.0.1:${await freePort()}` },
  });
  const outcomes = [
    [['warm'], 0, /in memory/],
    [['warm', '--queue'], 1, /needs Redis/],
    [['worker'], 1, /from Redis/],
    [['warm', '-c', 'down.json'], 1, /CONNECTION_FAILED.*Redis/],
    [['worker', '-c', 'down.json'], 1, /CONNECTION_FAILED.*Redis/],
  ] as const;

  for (const [args, code, message] of outcomes) {
    expect(await runTenon(args, { cwd })).toMatchObject({ code, stderr: expect.stringMatching(message) });
  }
});

describe.skipIf(!servers.redis)('through workers', () => {
  test('--queue says that no worker listens, and its jobs wait for one', async () => {
    const options = { ...(await fleetOf('sqlite')).options, ...redisForTest() };
    const cwd = projectWith({ 'tenon.config.json': options });
    const impatient = await runTenon(['warm', '--queue', '--patience', '0'], { cwd });
    expect(impatient).toMatchObject({ code: 1, stderr: expect.stringMatching(/2 jobs stay queued/) });
    const waiting = await startTenon(['warm', '--queue', '--patience', '60', '--json'], { cwd });
    await waiting.printed(/No worker is listening/);

    const worker = await startTenon(['worker', '--check-every', '0', '--json'], { cwd });

    expect((await waiting.ended).json()).toEqual({ tenants: [warmed('acme'), warmed('bolt')] });
    worker.process.kill('SIGTERM');
    const stopped = await worker.ended;
    expect([stopped.code, stopped.json()]).toEqual([0, { completed: 2, failed: 0 }]);
    await expectWarm(options);
  });

  test.skipIf(!hasEngine('postgres'))(
    'the jobs of a worker that is killed in the middle pass to the next',
    async () => {
      const options = { ...(await fleetOf('postgres', 'schema')).options, ...redisForTest() };
      const cwd = projectWith({
        'tenon.config.json': options,
        'stuck.mjs': `export default { ...${JSON.stringify(options)}, credentials: () => new Promise(() => console.log('stuck')) };`,
      });
      const worker = ['worker', '--check-every', '0', '--take-over-after', '1'];
      const doomed = await startTenon([...worker, '-c', 'stuck.mjs'], { cwd });
      const waiting = await startTenon(['warm', '--queue', '--patience', '60', '--json'], { cwd });
      await doomed.printed(/stuck\n[^]*stuck\n/);

      doomed.process.kill('SIGKILL');
      await startTenon(worker, { cwd });

      expect((await waiting.ended).json()).toEqual({ tenants: [warmed('acme'), warmed('bolt')] });
      await expectWarm(options);
    },
  );
});
