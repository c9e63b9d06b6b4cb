import { hasEngine, hasPrivateRedis, servers, startRedis } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { kernelOf, type Orm } from '../index';
import {
  eachOwnPlace,
  eventually,
  failure,
  fleetOf,
  Note,
  ormForTest,
  redisForTest,
  statementsOf,
  warningsForTest,
} from '../test-support/fleet';

const firstNote = (orm: Orm, id = 'acme') =>
  orm.withTenant(id, async () => ({ ...(await orm.repository(Note).get(1)) }));
const introspections = (...orms: Orm[]) =>
  orms.reduce((sum, orm) => sum + kernelOf(orm).schemas.cache.stats().introspections, 0);

eachOwnPlace(
  'tenants with equal schemas share one snapshot, and one that differs is served beside them',
  async ({ options }) => {
    const orm = await ormForTest(options);
    const kernel = kernelOf(orm);
    await orm.metadata.warm();
    const [acme, bolt] = (await kernel.tenants()).map((tenant) => kernel.schemas.of(tenant));
    expect(acme).toHaveProperty('fingerprint');
    expect(acme).toBe(bolt);

    await orm.withTenant('bolt', () => orm.db.execute('ALTER TABLE note ADD stars INTEGER'));

    expect(await firstNote(orm, 'acme')).toEqual({ id: 1, text: 'acme' });
    expect(await firstNote(orm, 'bolt')).toEqual({ id: 1, text: 'bolt', stars: null });
  },
);

eachOwnPlace('a change made from outside is found when a statement fails on it', async ({ options, bare }) => {
  const orm = await ormForTest(options);
  await firstNote(orm);

  await bare('acme', 'ALTER TABLE note RENAME COLUMN text TO title');

  expect(await firstNote(orm)).toEqual({ id: 1, title: 'acme' });
  expect(introspections(orm)).toBe(2);
});

eachOwnPlace('a transaction that meets such a change leaves the next one a fresh schema', async ({ options, bare }) => {
  const orm = await ormForTest({ ...options, maxConnections: 1 });
  const inTransaction = () => orm.withTenant('acme', () => orm.db.transaction(() => firstNote(orm)));
  await inTransaction();

  await bare('acme', 'ALTER TABLE note RENAME COLUMN text TO title');

  await inTransaction().catch((error) => expect(error).toMatchObject(failure('UNKNOWN_COLUMN')));
  expect(await inTransaction()).toEqual({ id: 1, title: 'acme' });
});

for (const engine of ['postgres', 'sqlite'] as const) {
  test.skipIf(!hasEngine(engine))(`DDL that is rolled back is seen only by its transaction [${engine}]`, async () => {
    const orm = await ormForTest((await fleetOf(engine)).options);

    const attempt = orm.withTenant('acme', () =>
      orm.db.transaction(async () => {
        await orm.db.execute('ALTER TABLE note ADD stars INTEGER');
        expect(await firstNote(orm)).toHaveProperty('stars');
        throw new Error('undo');
      }),
    );

    await expect(attempt).rejects.toThrow('undo');
    expect(await firstNote(orm)).toEqual({ id: 1, text: 'acme' });
  });
}

test('warming goes on past a tenant that fails, and invalidating one leaves the rest', async () => {
  const { options } = await fleetOf('sqlite');
  const lost = { id: 'lost', server: 'main', database: 'lost.db' };
  const orm = await ormForTest({ ...options, tenants: [lost, ...options.tenants] });

  await expect(orm.metadata.warm()).rejects.toMatchObject(failure('CONNECTION_FAILED', /"lost"/));
  await orm.metadata.invalidate('bolt');

  const sent = statementsOf(orm);
  await Promise.all([firstNote(orm, 'acme'), firstNote(orm, 'bolt')]);
  expect(new Set(sent.filter(({ source }) => source === 'introspection').map(({ tenant }) => tenant))).toEqual(
    new Set(['bolt']),
  );
});

test('a Map carries a warm cache from one ORM to the next', async () => {
  const options = { ...(await fleetOf('sqlite')).options, metadata: { store: new Map() } };
  await (await ormForTest(options)).metadata.warm();
  const orm = await ormForTest(options);

  expect(await firstNote(orm)).toMatchObject({ text: 'acme' });
  expect(introspections(orm)).toBe(0);
});

describe.skipIf(!servers.redis || !hasEngine('postgres'))('with Redis', () => {
  test('100 cold requests over four ORMs cause one introspection', async () => {
    const options = { ...(await fleetOf('postgres', 'schema')).options, ...redisForTest() };
    const orms = await Promise.all([1, 2, 3, 4].map(() => ormForTest(options)));

    const notes = await Promise.all(Array.from({ length: 100 }, (_, at) => firstNote(orms[at % 4])));

    expect(notes).toEqual(Array(100).fill({ id: 1, text: 'acme' }));
    expect(introspections(...orms)).toBe(1);
  });

  test('DDL in one ORM reaches another when it commits', async () => {
    const options = { ...(await fleetOf('postgres', 'schema')).options, ...redisForTest() };
    const [changing, reading] = [await ormForTest(options), await ormForTest(options)];
    await firstNote(reading);

    await changing.withTenant('acme', () =>
      changing.db.transaction(() => changing.db.schema.addColumn('note', { name: 'stars', type: 'integer' })),
    );

    await eventually(async () => expect(await firstNote(reading)).toHaveProperty('stars'));
  });
});

test.skipIf(!hasPrivateRedis)(
  'requests succeed with Redis frozen, dead or emptied, and a missed change is caught up',
  async () => {
    const warnings = warningsForTest();
    const redis = await startRedis();
    onTestFinished(redis.stop);
    const options = { ...(await fleetOf('sqlite')).options, redis: redis.url };
    const [changing, reading] = [await ormForTest(options), await ormForTest(options)];
    await firstNote(reading);

    redis.freeze();
    expect(await firstNote(reading, 'bolt')).toMatchObject({ text: 'bolt' });
    await redis.kill();
    await changing.withTenant('acme', () => changing.db.execute('ALTER TABLE note ADD stars INTEGER'));
    expect(await firstNote(changing)).toHaveProperty('stars');
    expect(warnings.join()).toMatch(/without Redis/);

    await redis.restart();
    await eventually(async () => expect(await firstNote(reading)).toHaveProperty('stars'));
  },
);
