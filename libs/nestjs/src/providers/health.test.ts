import { rm } from 'node:fs/promises';
import { ENGINES, hasEngine, hasPrivateRedis, startRedis } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { TenonHealth } from '..';
import { notesDatabase, startApp, twoTenants } from '../test-support/notes';

for (const engine of ENGINES) {
  test.skipIf(!hasEngine(engine))(`servers that answer are up, and a lost tenant is down [${engine}]`, async () => {
    const { bolt, options } = await twoTenants(engine);
    const health = (await startApp(options)).app.get(TenonHealth);
    const timeout = 30_000;

    expect(await health.check('db', { timeout })).toEqual({ db: { status: 'up', servers: { a: 'up', b: 'up' } } });
    await bolt.drop();
    expect((await health.check('db', { timeout, tenant: 'acme' })).db.status).toBe('up');
    expect((await health.check('db', { timeout, tenant: 'bolt' })).db).toEqual({
      status: 'down',
      servers: { b: 'down' },
    });
  });
}

test('one server that is gone takes the status down', async () => {
  const { bolt, options } = await twoTenants();
  const health = (await startApp(options)).app.get(TenonHealth);
  await rm(bolt.serverUrl.slice('sqlite:'.length), { recursive: true });

  expect(await health.check(undefined, { timeout: 30_000 })).toEqual({
    database: { status: 'down', servers: { a: 'up', b: 'down' } },
  });
});

test.skipIf(!hasPrivateRedis)('a Redis that hangs is reported, and leaves the status up', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const { app } = await startApp({ url: (await notesDatabase('only')).url, redis: redis.url });
  const check = async () => (await app.get(TenonHealth).check('db', { timeout: 5000 })).db;

  await expect.poll(check, { timeout: 30_000 }).toEqual({ status: 'up', servers: { default: 'up' }, redis: 'up' });
  redis.freeze();
  expect(await check()).toEqual({ status: 'up', servers: { default: 'up' }, redis: 'down' });
});
