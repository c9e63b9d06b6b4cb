import { databaseForTest, hasPrivateRedis, startRedis } from '@tenon/testing';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, Note, notesOf, ormForTest, warningsForTest } from '../../../orm/src/test-support/fleet';
import { watchStatements } from '../test-support/model-tests';

async function privateRedis() {
  const server = await startRedis();
  onTestFinished(server.stop);
  const client = new Redis(server.url).on('error', () => {});
  onTestFinished(() => client.disconnect());
  return { ...server, client };
}

async function open(url: string, redis: string) {
  const orm = await ormForTest({ url, redis });
  const read = () => orm.run(() => orm.repository(Note).find({ cache: { lifetime: 600 }, plain: true }));
  const isCached = async () => (await read(), expect(await watchStatements(orm)(read)).toEqual([]));
  return { orm, read, isCached };
}

/** Caches a schema and a result, lets `keep` save Redis as it is then, and has both dropped. */
async function outdate(redis: string, keep: () => Promise<unknown>) {
  const { url, bare } = await databaseForTest('sqlite');
  await bare(`${notesOf('old')} CREATE TABLE other (id INTEGER PRIMARY KEY);`);
  const running = await open(url, redis);
  await eventually(running.isCached);
  await keep();
  await running.orm.run(() => running.orm.repository(Note).updateWhere({ id: 1 }, { text: 'new' }));
  return { url, bare, running };
}

const NEW = [{ id: 1, text: 'new' }];

for (const host of ['answers', 'refuses']) {
  /** Makes a user who may not call INFO, as on some managed hosts. A restart forgets users. */
  const admit = async ({ client, url }) => {
    await client.call(
      'ACL',
      'SETUSER',
      'app',
      'on',
      '>secret',
      '~*',
      '&*',
      '+@all',
      host === 'refuses' ? '-info' : '+info',
    );
    return url.replace('//', '//app:secret@');
  };

  test.runIf(hasPrivateRedis)(
    `a dropped result does not come back with a snapshot, if Redis ${host} INFO`,
    async () => {
      const warnings = warningsForTest();
      const redis = await privateRedis();
      const { url, running } = await outdate(await admit(redis), () => redis.client.save());

      await redis.restart();
      const later = await open(url, await admit(redis));

      expect(await redis.client.keys('*:results:entry-*')).toHaveLength(1);
      expect(await later.read()).toEqual(NEW);
      await redis.restart();
      await admit(redis);
      await eventually(running.isCached);
      expect(await running.read()).toEqual(NEW);
      expect(warnings.some((warning) => warning.includes('run_id'))).toBe(host === 'refuses');
    },
  );

  test.runIf(hasPrivateRedis)(
    `a dropped schema does not come back with a snapshot, if Redis ${host} INFO`,
    async () => {
      warningsForTest();
      const redis = await privateRedis();
      const { url, bare, running } = await outdate(await admit(redis), () => redis.client.save());
      await bare('ALTER TABLE note ADD COLUMN stars integer DEFAULT 5');
      await running.orm.metadata.invalidate();

      await redis.restart();
      const later = await open(url, await admit(redis));

      expect(await redis.client.keys('*:metadata:entry-*')).toHaveLength(1);
      expect(await later.read()).toEqual([{ ...NEW[0], stars: 5 }]);
      await redis.restart();
      await admit(redis);
      await eventually(running.isCached);
      expect(await running.read()).toEqual([{ ...NEW[0], stars: 5 }]);
    },
  );
}

test.runIf(hasPrivateRedis)('nor does it come back with a replica that lagged and is promoted', async () => {
  warningsForTest();
  const [primary, replica] = await Promise.all([privateRedis(), privateRedis()]);
  const follow = async (follower, leader) => {
    await leader.client.config('SET', 'repl-diskless-sync-delay', '0');
    await follower.client.replicaof('127.0.0.1', leader.port);
    await eventually(async () => expect(await follower.client.info('replication')).toContain('master_link_status:up'));
  };
  await follow(replica, primary);
  const { url, running } = await outdate(primary.url, async () => {
    await eventually(async () => expect(await replica.client.keys('*:results:entry-*')).toHaveLength(1));
    await replica.client.replicaof('NO', 'ONE');
  });

  // The first server takes the stale data back and leads again, with the same run id and the same connections.
  await follow(primary, replica);
  await primary.client.replicaof('NO', 'ONE');

  expect(await (await open(url, replica.url)).read()).toEqual(NEW);
  expect(await running.read()).toEqual(NEW);
});
