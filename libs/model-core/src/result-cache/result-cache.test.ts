import { connect } from '@tenon/database';
import { sql } from '@tenon/dialect';
import { defineModel, Model } from '@tenon/repository';
import { ENGINES, servers, uniqueName } from '@tenon/testing';
import { Redis } from 'ioredis';
import { afterAll, describe, expect, onTestFinished, vi } from 'vitest';
import { op } from '../index';
import { AGENCY, ids } from '../test-support/agency';
import { failure, modelTests } from '../test-support/model-tests';

class Badge extends Model {}
class Pin extends Model {}
class CompanyName extends Model {}
class DeclaredPin extends Model {}
defineModel(CompanyName, { columns: { id: { primary: true } } });
defineModel(DeclaredPin, { table: 'pin', columns: { id: { type: 'integer', primary: true } } });

const eachEngine = modelTests({
  schema: `${AGENCY.schema}
    CREATE TABLE badge (id ID, profile_id integer, FOREIGN KEY (profile_id) REFERENCES profile (id) ON DELETE CASCADE);
    CREATE TABLE pin (id ID, badge_id integer, weight bigint, FOREIGN KEY (badge_id) REFERENCES badge (id) ON DELETE CASCADE);
    CREATE VIEW company_name AS SELECT id, name FROM company;`,
  rows: `${AGENCY.rows} INSERT INTO badge VALUES (1, 1); INSERT INTO pin VALUES (1, 1, 9007199254740993);`,
  models: { ...AGENCY.models, badges: Badge, pins: Pin, names: CompanyName, declaredPins: DeclaredPin },
});

const cache = { lifetime: 60 };
const PREFIX = uniqueName();

afterAll(async () => {
  if (!servers.redis) return;
  const redis = new Redis(servers.redis);
  for (const key of await redis.keys(`${PREFIX}:*`)) await redis.del(key);
  await redis.quit();
});

describe.each(servers.redis ? ['memory', 'redis'] : ['memory'])('in %s', (store) => {
  /** `apart` runs its work in a scope of its own. */
  const test = (promise, body, engines = ENGINES) =>
    eachEngine(promise, (context) => body({ ...context, apart: (work) => context.orm.run(work, { fresh: true }) }), {
      engines,
      ...(store === 'redis' && { redis: servers.redis, metadata: { prefix: `${PREFIX}:${uniqueName()}` } }),
    });

  test('every kind of read is answered from the cache as it was from the database', async (context) => {
    const { contractors, pins, apart, sent } = context;
    await contractors.updateWhere({ id: 1 }, { photo: Buffer.from([0, 255]) });
    const include = { company: true, skills: true, projects: { limit: 1, include: { tasks: true } } };
    const readAll = async (cache) => [
      await contractors.get(1, { cache, include }),
      await contractors.find({ cache, plain: true, include }),
      await contractors.findOne({ cache, where: { name: 'nobody' } }),
      await contractors.paginate({ cache, page: 1, perPage: 2 }),
      await contractors.paginate({ cache, perPage: 2, orderBy: 'seenAt' }),
      await pins.find({ cache, where: { weight: 9007199254740993n } }),
      await contractors.count({ cache }),
      await contractors.exists({ cache }),
      ...(await Promise.all(['sum', 'average', 'min', 'max'].map((call) => contractors[call]('rate', { cache })))),
    ];
    const expected = await apart(() => readAll(false));
    expect(await apart(() => readAll(cache))).toEqual(expected);

    expect(await sent(async () => expect(await apart(() => readAll(cache))).toEqual(expected))).toEqual([]);
    expect(await sent(() => contractors.count())).toEqual(['SELECT contractor']);
  });

  test('a hit gives the scope’s records, with their edits, and can be saved', async (context) => {
    const { contractors, apart, sent, lines } = context;
    await contractors.updateWhere({ id: 1 }, { photo: Buffer.from([1]) });
    await apart(() => contractors.find({ cache }));
    const ada = await contractors.get(1);
    ada.name = 'edited';
    ada.meta.level = ada.photo[0] = 2;

    let found;
    expect(await sent(async () => (found = await contractors.find({ cache, where: {} })))).toEqual([]);
    expect(found).toContain(ada);
    expect(ada.name).toBe('edited');
    const other = (await apart(() => contractors.find({ cache }))).find(({ id }) => id === 1);
    expect(other).toMatchObject({ name: 'Ada', meta: { level: 1 }, photo: Buffer.from([1]) });

    await found
      .find(({ id }) => id === 2)
      .assign({ name: 'Bob' })
      .save();
    expect(await lines('SELECT name FROM contractor WHERE id = 2')).toEqual(['Bob']);
  });

  test('a hit never takes a record or a relation back to older values', async (context) => {
    const { projects, apart, bare } = context;
    const read = () => projects.get(1, { cache, include: { tasks: true, contractor: true } });
    await apart(read);
    await bare("UPDATE project SET title = 'Dam'; UPDATE contractor SET name = 'Eve' WHERE id = 1");
    expect(await apart(read)).toMatchObject({ title: 'Bridge', contractor: { name: 'Ada' } });

    await apart(async () => {
      await projects.get(1, { include: { contractor: true } });
      expect(await read()).toMatchObject({ title: 'Dam', contractor: { name: 'Eve' } });
    });
    await bare("INSERT INTO task VALUES (9, 1, 'paint', 1)");
    await projects.get(1, { include: { tasks: true } });
    expect(ids((await read()).tasks)).toEqual([1, 2, 3, 9]);
  });

  test('each kind of write drops the results of its table, and no others', async (context) => {
    const { orm, skills, notes, apart, sent } = context;
    const names = (cache) => apart(async () => (await skills.find({ cache, orderBy: 'id' })).map(({ name }) => name));
    await notes.count({ cache });
    for (const write of [
      () => skills.save(skills.create({ id: 4, name: 'clay' })),
      async () => (await skills.get(4)).assign({ name: 'mud' }).save(),
      async () => (await skills.get(4)).delete(),
      () => skills.insertMany([{ id: 5, name: 'tin' }]),
      () => skills.upsert({ id: 5, name: 'zinc' }),
      () => skills.updateWhere({ id: 5 }, { name: 'lead' }),
      () => skills.deleteWhere({ id: 5 }),
    ]) {
      const before = await names(cache);
      await write();
      expect(await names(cache)).not.toEqual(before);
      expect(await names(cache)).toEqual(await names(false));
    }
    await orm.db.fetchAll("SELECT REPLACE(name, 'a', 'b') FROM skill");
    expect(await sent(() => notes.count({ cache }))).toEqual([]);

    await orm.db.update('skill', { name: 'iron' }, { id: 1 });
    expect(await names(cache)).toContain('iron');
    await orm.db.transaction(() => orm.db.execute('DELETE FROM skill WHERE id = 3'));
    expect(await names(cache)).not.toContain('wood');
  });

  test('a write drops results that only pass through its table', async (context) => {
    const { contractors, companies, skills, apart } = context;
    const readAll = (cache) =>
      apart(async () => [
        ids((await contractors.get(2, { cache, include: { skills: true } })).skills),
        await contractors.count({ cache, where: { skills: op.some({ name: 'wood' }) } }),
        ids(await contractors.find({ cache, where: { id: op.lt(3) }, orderBy: { company: { name: 'desc' } } })),
        await contractors.count({ cache, where: sql`company_id IN (SELECT id FROM company WHERE name = 'Zed')` }),
      ]);
    await contractors.updateWhere({ id: 2 }, { companyId: 2 });
    expect(await readAll(cache)).toEqual([[2], 0, [2, 1], 0]);

    const bo = await contractors.get(2, { include: { skills: true } });
    bo.skills.push(await skills.get(3));
    await bo.save();
    expect(await readAll(cache)).toEqual([[2, 3], 1, [2, 1], 0]);
    await companies.updateWhere({ id: 1 }, { name: 'Zed' });
    expect(await readAll(cache)).toEqual([[2, 3], 1, [1, 2], 1]);
  });

  test('cascades and views are followed', async ({ engine, profiles, pins, declaredPins, companies, names, apart }) => {
    const counts = () => Promise.all([pins, declaredPins, names].map((each) => each.count({ cache })));
    expect(await counts()).toEqual([1, 1, 2]);

    await profiles.deleteWhere({ id: 1 });
    await companies.deleteWhere({ id: 2 });
    expect(await counts()).toEqual([0, 0, 1]);

    if (engine === 'sqlite') return;
    await apart(() => companies.get(1, { cache }));
    await names.updateWhere({ id: 1 }, { name: 'Zed' });
    expect((await apart(() => companies.get(1, { cache }))).name).toBe('Zed');
  });

  test('a transaction goes past the cache, and drops results when it commits', async (context) => {
    const { orm, notes, apart, sent } = context;
    const count = () => notes.count({ cache });
    await count();
    await failure(
      orm.db.transaction(async () => {
        await notes.insertMany([{ taskId: 1 }]);
        expect(await count()).toBe(2);
        throw new Error('undo');
      }),
    ).then(({ message }) => expect(message).toBe('undo'));
    expect(await sent(async () => expect(await count()).toBe(1))).toEqual([]);

    let seen;
    await orm.db.transaction(async () => {
      orm.db.afterCommit(async () => (seen = await count()));
      expect(await sent(() => notes.find({ cache, lock: 'update' }))).toEqual(['SELECT note']);
      await orm.db.transaction(() => notes.insertMany([{ taskId: 1 }]));
      expect(await apart(count)).toBe(1);
    });
    expect(seen).toBe(2);
  });

  test(
    'a slow reader cannot store a result that a write has overtaken',
    async ({ orm, skills, apart, bare, url }) => {
      const gate = await connect(url);
      onTestFinished(() => gate.close());
      const closed = await gate.begin();
      await closed.execute('SELECT pg_advisory_xact_lock(1)');
      const count = () => skills.count({ cache, where: sql`pg_advisory_xact_lock_shared(1) IS NOT NULL` });

      const slow = apart(count);
      const waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()";
      await vi.waitFor(async () => expect(await bare(waiting)).toHaveLength(1), { timeout: 30_000 });
      await skills.deleteWhere({ id: 3 });
      await closed.commit();

      expect(await slow).toBe(3);
      expect(await orm.run(count)).toBe(2);
    },
    ['postgres'],
  );

  test(
    'a result ends with its lifetime, and with its schema',
    async ({ orm, notes, bare }) => {
      const count = (lifetime) => notes.count({ cache: { lifetime } });
      await Promise.all([count(0.2), count(60)]);
      await bare('DELETE FROM note');
      await vi.waitFor(async () => expect(await count(0.2)).toBe(0), { timeout: 30_000 });
      expect(await count(60)).toBe(1);

      await bare('CREATE TABLE IF NOT EXISTS extra (id integer)');
      onTestFinished(() => bare('DROP TABLE extra'));
      await orm.metadata.invalidate();
      expect(await count(60)).toBe(0);
    },
    ['sqlite'],
  );
});

eachEngine(
  'the memory store lets go of what was used least lately, and keeps nothing huge',
  async ({ contractors, sent }) => {
    const ask = (id) => contractors.exists({ cache, where: { id } });
    for (let id = 1; id <= 30; id++) await Promise.all([ask(0), ask(id)]);

    expect(await sent(() => Promise.all([ask(0), ask(30)]))).toEqual([]);
    expect(await sent(() => ask(1))).toHaveLength(1);
    await contractors.updateWhere({ id: 1 }, { photo: Buffer.alloc(600) });
    await contractors.get(1, { cache });
    expect(await sent(() => contractors.get(1, { cache }))).toHaveLength(1);
  },
  { engines: ['sqlite'], resultCache: { maxBytes: 4000 } },
);

eachEngine(
  'options that make no sense are refused',
  async ({ notes, open }) => {
    for (const given of [true, 60, {}, { lifetime: 0 }, { lifetime: '60' }, { lifetime: Infinity }, { ttl: 1 }])
      expect(await failure(notes.find({ cache: given }))).toMatchObject({ code: 'INVALID_QUERY' });
    expect(() => notes.stream({ cache })).toThrow(/cache/);
    await notes.count({ cache });
    expect((await failure(notes.count({ cache, signal: AbortSignal.abort() }))).code).toBe('QUERY_CANCELLED');
    for (const resultCache of [true, { store: 'redis' }, { store: 'disk' }, { maxBytes: 0 }, { size: 1 }])
      expect(await failure(open({ resultCache }))).toMatchObject({
        code: 'INVALID_CONFIG',
        message: expect.stringContaining('resultCache'),
      });
  },
  { engines: ['sqlite'] },
);
