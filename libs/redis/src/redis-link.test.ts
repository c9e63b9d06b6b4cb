import { inspect } from 'node:util';
import { Slot } from '@tenon/scope';
import { freePort, hasPrivateRedis, servers, uniqueName } from '@tenon/testing';
import { describe, expect, test, vi } from 'vitest';
import {
  bareRedis,
  captureWarnings,
  eventually,
  openLink,
  privateRedis,
} from '../../metadata-cache/src/test-support/caches';
import { RedisLink } from './redis-link';

const ping = (link: RedisLink) => link.run((redis) => redis.ping());

test('a URL becomes options that BullMQ accepts', () => {
  expect(
    new RedisLink({ url: 'rediss://app:p%40ss@[::1]:7000/3', connectionName: 'shop' }).connectionOptions(),
  ).toEqual({
    host: '::1',
    port: 7000,
    db: 3,
    username: 'app',
    password: 'p@ss',
    tls: {},
    connectionName: 'shop',
    maxRetriesPerRequest: null,
  });
});

test.each([
  'localhost:6379',
  'http://:hunter2@host',
  'redis://:hunter2%@host',
  'redis://:hunter2/x@host',
  'redis://host?password=hunter2',
  { pasword: 'hunter2' },
  { port: '6379' },
  null,
])('%j is refused without showing the password', (target) => {
  const open = () => new RedisLink(target as never);
  expect(open).toThrow(expect.objectContaining({ code: 'INVALID_CONFIG' }));
  expect(open).not.toThrow(/hunter2/);
});

test('without a server, run gives nothing and runOrFail says why', async () => {
  const warnings = captureWarnings();
  const link = openLink(`redis://127.0.0.1:${await freePort()}`);

  expect(await ping(link)).toBeUndefined();
  await expect(link.runOrFail((redis) => redis.ping())).rejects.toMatchObject({
    code: 'CONNECTION_FAILED',
    message: expect.stringContaining('ECONNREFUSED'),
  });
  expect(warnings).toHaveLength(1);
});

test.runIf(servers.redis)('listeners run in no scope, and one that throws harms no other', async () => {
  const warnings = captureWarnings();
  const [link, tenant, heard] = [openLink(servers.redis!, { prefix: uniqueName() }), new Slot<string>(), vi.fn()];
  const broken = tenant.run('acme', () => link.subscribe('news', () => expect.unreachable(), vi.fn()));
  await link.subscribe('news', (message) => heard(message, tenant.get()), vi.fn()).started;

  expect(await link.publish('news', 'first')).toBe(true);
  await eventually(() => expect(heard).toHaveBeenCalledWith('first', undefined));
  broken.stop();
  await link.publish('news', 'second');
  await eventually(() => expect(heard).toHaveBeenCalledTimes(2));
  expect(warnings).toHaveLength(1);
});

describe.runIf(hasPrivateRedis)('when Redis fails', () => {
  test('nothing is sent after the first time-out, until it answers again', async () => {
    const server = await privateRedis();
    captureWarnings();
    const link = openLink(server.url, { timeout: 200 });
    await eventually(async () => expect(await ping(link)).toBe('PONG'));
    server.freeze();
    expect(await ping(link)).toBeUndefined();

    const unsent = vi.fn();
    await link.run(unsent);
    expect(unsent).not.toHaveBeenCalled();
    server.thaw();
    await eventually(async () => expect(await ping(link)).toBe('PONG'));
  });

  test('a link closes while the server is frozen, and stays closed', async () => {
    const server = await privateRedis();
    captureWarnings();
    server.freeze();
    const link = openLink(server.url, { timeout: 200 });
    const { started } = link.subscribe('news', vi.fn(), vi.fn());
    await Promise.all([ping(link), started, link.close()]);
    server.thaw();

    await expect(link.runOrFail((redis) => redis.ping())).rejects.toThrow(/has been closed/);
    const admin = bareRedis(server.url);
    await eventually(async () => expect(await admin.info('clients')).toContain('connected_clients:1\r'));
  });

  test('subscribers learn of a message that could not be published, and of a restart', async () => {
    const server = await privateRedis();
    captureWarnings();
    const [admin, onMessage, onGap] = [bareRedis(server.url), vi.fn(), vi.fn()];
    await openLink(server.url).subscribe('news', onMessage, onGap).started;
    expect(onGap).toHaveBeenCalledTimes(1);

    const publisher = openLink(server.url.replace('//', '//late:secret@'));
    expect(await publisher.publish('news', 'lost')).toBe(false);
    await admin.call('ACL', 'SETUSER', 'late', 'on', '>secret', '~*', '&*', '+@all');
    await eventually(() => expect(onGap).toHaveBeenCalledTimes(2));

    await server.restart();
    await eventually(() => expect(onGap).toHaveBeenCalledTimes(3));
    await openLink(server.url).publish('news', 'back');
    await eventually(() => expect(onMessage.mock.calls).toEqual([['back']]));
  });

  test('a wrong password is reported and never shown', async () => {
    const server = await privateRedis();
    const warnings = captureWarnings();
    await bareRedis(server.url).config('SET', 'requirepass', 'right');
    const link = openLink(server.url.replace('//', '//:hunter2@'));
    const error = await link.runOrFail((redis) => redis.ping()).catch((reason) => reason);

    expect(error.message).toContain('WRONGPASS');
    expect(inspect([error, warnings, link], { depth: null, showHidden: true })).not.toContain('hunter2');
  });
});
