import { hasPrivateRedis, servers } from '@tenon/testing';
import { describe, expect, test } from 'vitest';
import { StoreKeys } from '../keys/store-keys';
import {
  bareRedis,
  captureWarnings,
  eventually,
  openCache,
  openLink,
  privateRedis,
  sharedRedis,
} from '../test-support/caches';
import { FakeSchema } from '../test-support/fake-schema';

describe.runIf(servers.redis)('several processes on one Redis', () => {
  test('a hundred cold requests cause one introspection', async () => {
    const [{ process }, schema] = [sharedRedis(), new FakeSchema()];
    const caches = Array.from({ length: 5 }, () => process());
    const slow = schema.slowly();
    const loads = caches.flatMap((cache) => Array.from({ length: 20 }, () => cache.load('a', slow.introspect)));
    await slow.begun;
    await Promise.all(caches.map((cache) => cache.find('a')));
    slow.finish();

    expect((await Promise.all(loads)).map(({ fingerprint }) => fingerprint)).toEqual(Array(100).fill('v1'));
    expect(schema.reads).toBe(1);
  });

  test.each(['a', undefined])('invalidate(%s) reaches the others, and stops their slow readers', async (location) => {
    const [{ process }, schema] = [sharedRedis(), new FakeSchema()];
    const [holder, reader, changer] = [process(), process(), process()];
    await holder.load('a', schema.introspect);
    const slow = schema.slowly();
    const early = reader.refresh('a', slow.introspect);
    await slow.begun;
    await changer.invalidate(location);
    slow.finish();
    await early;

    expect(await process().find('a')).toBeUndefined();
    expect(reader.peek('a')).toBeUndefined();
    await eventually(() => expect(holder.peek('a')).toBeUndefined());
  });

  test('a refresh disturbs the others only when the schema changed', async () => {
    const [{ process }, schema] = [sharedRedis(), new FakeSchema()];
    const [app, worker] = [process(), process()];
    for (const location of ['same', 'altered']) await app.load(location, schema.introspect);

    expect((await worker.refresh('same', schema.introspect)).changed).toBe(false);
    expect((await worker.refresh('altered', new FakeSchema('v2').introspect)).changed).toBe(true);
    await eventually(() => expect(app.peek('altered')).toBeUndefined());
    expect(app.peek('same')).toBeDefined();
    expect((await app.find('altered'))?.fingerprint).toBe('v2');
  });

  test('a process that dies while reading holds nobody up for good', async () => {
    const [{ prefix, process }, schema] = [sharedRedis(), new FakeSchema()];
    captureWarnings();
    const link = openLink(servers.redis!, { prefix });
    const slow = schema.slowly();
    const dying = openCache({ redis: link }).load('a', slow.introspect);
    await slow.begun;
    await link.close();

    expect((await process().load('a', new FakeSchema('v2').introspect)).fingerprint).toBe('v2');
    slow.finish();
    await dying;
  });

  test('a reset removes its own keys and no others', async () => {
    const { prefix, redis, keys, process } = sharedRedis();
    await redis.mset(`${prefix}*:jobs:1`, 'x', `${prefix}*:metadata:mine`, 'x');
    await process({ prefix: `${prefix}-other` }).load('a', new FakeSchema().introspect);
    const others = (await keys()).sort();
    const cache = process({ prefix: `${prefix}*` });
    await cache.load('a', new FakeSchema().introspect);
    expect(await keys()).toHaveLength(others.length + 2);

    await cache.invalidate();
    expect((await keys()).sort()).toEqual(others);
  });

  test('keys expire with the lifetime', async () => {
    const { redis, keys, process } = sharedRedis();
    await process({ lifetime: 600 }).load('a', new FakeSchema().introspect);
    const left = await Promise.all((await keys()).map((key) => redis.ttl(key)));

    expect(left.map((seconds) => seconds > 0 && seconds <= 600)).toEqual([true, true]);
  });

  test.each(['text', 'a list'])('keys overwritten with %s are a miss, and are mended', async (junk) => {
    const { prefix, redis, keys, process } = sharedRedis();
    await process().load('a', new FakeSchema().introspect);
    for (const key of [...(await keys()), new StoreKeys(prefix).of('lease', 'a')]) {
      await redis.del(key);
      await (junk === 'text' ? redis.set(key, '{"for') : redis.rpush(key, 'x'));
    }

    expect((await process().load('a', new FakeSchema().introspect)).fingerprint).toBe('v1');
    expect((await process().find('a'))?.fingerprint).toBe('v1');
  });

  test('entries lists many locations in their order', async () => {
    const { process } = sharedRedis();
    await process().load('t1100', new FakeSchema().introspect);
    const entries = await process().entries(Array.from({ length: 1200 }, (_, index) => `t${index}`));

    expect(entries).toHaveLength(1200);
    expect(entries.flatMap((entry, index) => (entry ? [index] : []))).toEqual([1100]);
  });
});

describe.runIf(hasPrivateRedis)('when Redis fails', () => {
  test.each(['kill', 'freeze'] as const)('loads go to the database after a %s', async (fault) => {
    const [server, schema] = [await privateRedis(), new FakeSchema()];
    captureWarnings();
    const cache = openCache({ redis: openLink(server.url, { timeout: 300 }) });
    await cache.load('a', schema.introspect);
    await server[fault]();

    for (let index = 0; index < 300; index++) await cache.load(`t${index}`, schema.introspect);
    expect(cache.stats()).toMatchObject({ locations: 301, introspections: 301 });
  });

  test.each(['one', 'all', 'refresh'])('a change made meanwhile is not lost (%s)', async (how) => {
    const [server, schema] = [await privateRedis(), new FakeSchema()];
    captureWarnings();
    const admin = bareRedis(server.url);
    await admin.call('ACL', 'SETUSER', 'changer', 'on', '>secret', '~*', '&*', '+@all');
    const changer = openCache({ redis: openLink(server.url.replace('//', '//changer:secret@')) });
    const other = openCache({ redis: openLink(server.url) });
    for (const cache of [changer, other]) await cache.load('a', schema.introspect);

    await admin.call('ACL', 'SETUSER', 'changer', 'off');
    await admin.call('CLIENT', 'KILL', 'USER', 'changer');
    schema.version = 'v2';
    if (how === 'refresh') await changer.refresh('a', schema.introspect);
    else await changer.invalidate(how === 'one' ? 'a' : undefined);
    expect(changer.stats().pendingInvalidations).toBe(1);
    expect(await other.entries(['a'])).toMatchObject([{ fingerprint: 'v1' }]);

    await admin.call('ACL', 'SETUSER', 'changer', 'on');
    await eventually(() => expect(other.peek('a')).toBeUndefined());
    for (const cache of [changer, other]) expect((await cache.load('a', schema.introspect)).fingerprint).toBe('v2');
  });

  test('a process that missed messages catches up', async () => {
    const server = await privateRedis();
    captureWarnings();
    const cache = openCache({ redis: openLink(server.url) });
    await cache.load('a', new FakeSchema().introspect);
    await server.restart();

    await eventually(() => expect(cache.peek('a')).toBeUndefined());
  });

  test('a flush lets no slow reader in, and hides no later change', async () => {
    const [server, schema] = [await privateRedis(), new FakeSchema()];
    const process = () => openCache({ redis: openLink(server.url) });
    const [app, reader] = [process(), process()];
    await app.load('a', schema.introspect);
    const slow = schema.slowly();
    const early = reader.refresh('a', slow.introspect);
    await slow.begun;
    await bareRedis(server.url).flushall();
    slow.finish();
    await early;
    expect(await process().find('a')).toBeUndefined();

    await process().load('a', new FakeSchema('v2').introspect);
    await eventually(async () => expect((await app.find('a'))?.fingerprint).toBe('v2'));
  });
});
