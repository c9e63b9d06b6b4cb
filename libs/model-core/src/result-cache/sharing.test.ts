import { defineModel } from '@tenon/repository';
import {
  bareQuery,
  databaseForTest,
  hasEngine,
  hasPrivatePostgres,
  hasPrivateRedis,
  servers,
  startPostgres,
  startRedis,
} from '@tenon/testing';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import {
  eachOwnPlace,
  eventually,
  fleetOf,
  Note,
  notesOf,
  ormForTest,
  redisForTest,
  warningsForTest,
} from '../../../orm/src/test-support/fleet';
import { watchStatements } from '../test-support/model-tests';

const AnyNote = defineModel(class extends Note {}, { table: 'note', global: true });
const cache = { lifetime: 60 };

async function open(options) {
  const orm = await ormForTest(options);
  const within = (tenant, work) => (tenant ? orm.withTenant(tenant, work) : work());
  return {
    orm,
    sent: watchStatements(orm),
    read: (tenant?, model = Note) =>
      within(tenant, async () => (await orm.repository(model).find({ cache, orderBy: 'id' })).map(({ text }) => text)),
    write: (text, tenant?, model = Note) =>
      within(tenant, () => orm.repository(model).updateWhere({}, { text }, { allRows: true })),
  };
}

async function notesDatabase(engine: 'sqlite' | 'postgres' = 'sqlite') {
  const database = await databaseForTest(engine);
  await database.bare(notesOf('first'));
  return database;
}

async function privateRedis() {
  const server = await startRedis();
  onTestFinished(server.stop);
  return server;
}

eachOwnPlace('each tenant has its own results, and its writes spare the others’', async ({ options }) => {
  const { read, write, sent } = await open({ ...options, ...(servers.redis && redisForTest()) });
  expect([await read('acme'), await read('bolt')]).toEqual([['acme'], ['bolt']]);

  await write('new', 'acme');

  expect(await read('acme')).toEqual(['new']);
  expect(await sent(async () => expect(await read('bolt')).toEqual(['bolt']))).toEqual([]);
});

test('in shared tables too, except through a global model', async () => {
  const { read, write, sent } = await open((await fleetOf('sqlite', 'shared')).options);
  expect([await read('acme'), await read('bolt'), await read('bolt', AnyNote)]).toEqual([
    ['acme'],
    ['bolt'],
    ['acme', 'bolt'],
  ]);

  await write('new', 'acme');
  expect(await read('acme')).toEqual(['new']);
  expect(await sent(() => read('bolt'))).toEqual([]);
  expect(await read('bolt', AnyNote)).toEqual(['new', 'bolt']);

  await write('all', 'acme', AnyNote);
  expect(await read('bolt')).toEqual(['all']);
});

test.skipIf(!servers.redis)('ORMs with one prefix share results, and one that never read drops them', async () => {
  const { url } = await notesDatabase();
  const shared = { url, ...redisForTest() };
  const [one, other, writer] = [await open(shared), await open(shared), await open(shared)];
  const stranger = await open({ url, ...redisForTest() });
  await one.read();

  expect(await other.sent(other.read)).toEqual([]);
  expect(await stranger.sent(stranger.read)).toEqual(['SELECT note']);
  await writer.write('second');
  expect(await other.read()).toEqual(['second']);
});

test.skipIf(!hasPrivateRedis)('a commit costs Redis one command, and an uncached read none', async () => {
  const [{ url }, server] = [await notesDatabase(), await privateRedis()];
  const redis = new Redis(server.url);
  onTestFinished(() => redis.disconnect());
  const commandsOf = async (work) => {
    await redis.config('RESETSTAT');
    await work();
    return (await redis.info('commandstats')).match(/(?<=cmdstat_)(del|eval|get|set):calls=\d+/g) ?? [];
  };
  const { orm, read, write } = await open({ url, redis: server.url, metadata: { store: 'memory', prefix: 'shop' } });
  const local = await open({ url, redis: server.url, metadata: { store: 'memory' }, resultCache: { store: 'memory' } });

  expect(await commandsOf(() => orm.db.transaction(() => Promise.all([write('a'), write('b')])))).toEqual([
    'del:calls=1',
  ]);
  expect(await commandsOf(() => orm.repository(Note).find())).toEqual([]);
  expect(await commandsOf(() => local.read().then(() => local.write('b')))).toEqual([]);
  expect(await redis.keys('*')).toEqual([]);

  await read();
  const keys = await redis.keys('*');
  expect(keys).toHaveLength(3);
  for (const key of keys)
    expect([key, await redis.ttl(key)]).toEqual([
      expect.stringMatching(/^shop:results:/),
      expect.toSatisfy((ttl) => ttl > 0),
    ]);

  await redis.set(
    keys.find((key) => key.includes('entry')),
    'damaged',
  );
  expect(await read()).toEqual(['b']);
});

test.skipIf(!hasPrivateRedis)('while Redis is away the database answers, and Redis hears of writes later', async () => {
  warningsForTest();
  const [{ url }, server] = [await notesDatabase(), await privateRedis()];
  const [reader, writer] = [await open({ url, redis: server.url }), await open({ url, redis: server.url })];
  await reader.read();
  await writer.read();

  server.freeze();
  expect(await writer.read()).toEqual(['first']);
  await writer.write('second');
  expect(await writer.read()).toEqual(['second']);
  server.thaw();
  expect(await writer.read()).toEqual(['second']);
  await eventually(async () => expect(await reader.read()).toEqual(['second']));
  await eventually(async () => expect(await writer.sent(writer.read)).toEqual([]));

  await server.kill();
  await writer.write('third');
  expect(await reader.read()).toEqual(['third']);
});

test.skipIf(!hasPrivatePostgres || !hasEngine('postgres'))('the cache is never filled from a replica', async () => {
  // It copies nothing, and so lags for ever.
  const [{ url, name }, replica] = await Promise.all([notesDatabase('postgres'), startPostgres()]);
  onTestFinished(replica.stop);
  const lagging = replica.url.replace(/postgres$/, name);
  await bareQuery(replica.url, `CREATE DATABASE ${name}`);
  await bareQuery(lagging, notesOf('behind'));
  const { orm, read } = await open({ url, replicas: [lagging] });

  expect(await read()).toEqual(['first']);
  expect((await orm.repository(Note).get(1)).text).toBe('behind');
});
