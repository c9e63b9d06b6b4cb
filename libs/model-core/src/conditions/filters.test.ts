import { sql } from '@tenon/dialect';
import { expect } from 'vitest';
import { op } from '../index';
import { agencyTests, ids } from '../test-support/agency';
import { failure } from '../test-support/model-tests';

const eachEngine = agencyTests();

const FINDS = [
  [{}, [1, 2, 3]],
  [{ companyId: '1', name: op.ne('Ada') }, [2]],
  [{ companyId: null }, [3]],
  [{ companyId: op.ne(null) }, [1, 2]],
  [{ companyId: op.ne(2) }, [1, 2]],
  [{ rate: op.gt(4) }, [2]],
  [{ rate: op.gte('4.00') }, [1, 2]],
  [{ rate: op.lt(12.5) }, [1]],
  [{ rate: op.and(op.lte(12.5), op.not(4)) }, [2]],
  [{ id: op.between(2, '3') }, [2, 3]],
  [{ id: op.in([]) }, []],
  [{ id: op.notIn([]) }, [1, 2, 3]],
  [{ id: op.in(new Set([1, 3, 2 ** 40])) }, [1, 3]],
  [{ id: 10n ** 30n }, []],
  [{ id: op.lt(2 ** 40) }, [1, 2, 3]],
  [{ companyId: op.in([2, null]) }, [3]],
  [{ companyId: op.notIn([2, null]) }, [1, 2]],
  [{ name: op.like('_o') }, [2]],
  [{ name: op.contains('d') }, [1]],
  [{ name: op.startsWith('C') }, [3]],
  [{ born: '1990-05-06', seenAt: new Date('2026-01-02T03:04:05Z') }, [1]],
  [{ seenAt: op.gt('2026-01-02T08:00:00+05:45') }, [1]],
  [{ meta: { level: 1, tags: ['a'] } }, [1]],
  [{ meta: { level: 2, tags: ['a'] } }, []],
  [op.or({ id: 1 }, op.and([{ companyId: null }, { name: 'Cy' }])), [1, 3]],
  [op.not({ id: 1 }), [2, 3]],
  [op.or(), []],
  [sql`${sql.id('id')} IN (${sql.list([1, 2])}) OR name = ${'Cy'}`, [1, 2, 3]],
  [{ company: op.has({ name: 'Acme' }) }, [1, 2]],
  [{ company: null }, [3]],
  [{ profile: op.not(op.has()) }, [2, 3]],
  [{ projects: op.some({ tasks: op.some({ notes: op.some() }) }) }, [1]],
  [{ projects: op.none() }, [3]],
  [{ projects: op.every({ title: op.startsWith('T') }) }, [2, 3]],
  [{ skills: op.and(op.some({ name: 'stone' }), op.none({ name: 'steel' })) }, [2]],
  [{ company: op.has({ contractors: op.every({ born: op.lt('2000-01-01') }) }) }, []],
];

eachEngine('each operator finds the rows that SQL would', async ({ contractors, companies }) => {
  for (const [at, [where, expected]] of FINDS.entries())
    expect(ids(await contractors.find({ where, orderBy: 'id' })), `filter ${at}`).toEqual(expected);
  expect(await contractors.count({ where: { company: await companies.get(1) } })).toBe(2);
});

eachEngine('contains and startsWith take their text as text', async ({ skills }) => {
  const names = ['100%', 'a_b', 'a\\b', "it's"];
  await skills.insertMany([...names, '1000', 'axb', 'ab'].map((name) => ({ name })));
  for (const name of names) {
    for (const test of [op.contains(name.slice(1)), op.startsWith(name)])
      expect((await skills.find({ where: { name: test } })).map((skill) => skill.name)).toEqual([name]);
  }
});

eachEngine('op.in takes 100,000 values, in one statement', async ({ contractors, sent }) => {
  const numbers = Array.from({ length: 100_000 }, (_, at) => at + 2);
  let found;
  expect(
    await sent(
      async () =>
        (found = await contractors.find({
          where: { id: op.in(numbers), name: op.notIn([...numbers.map(String), 'Bo']) },
        })),
    ),
  ).toHaveLength(1);
  expect(ids(found)).toEqual([3]);
});

const REFUSED = [
  [{ where: { name: undefined } }, 'undefined for Contractor.name'],
  [{ where: { id: op.in([1, undefined]) } }, 'undefined for Contractor.id'],
  [{ where: op.and({ id: 1 }, undefined) }, 'not undefined'],
  [{ where: { company: op.has(undefined) } }, 'not undefined'],
  [{ where: { nmae: 'x' } }, 'Did you mean "name"?'],
  [{ where: JSON.parse('{"name": {"ne": null}}') }, 'a plain object for Contractor.name'],
  [{ where: JSON.parse('{"__proto__": 1}') }, 'no field "__proto__"'],
  [{ where: { id: [1, 2] } }, 'use op.in'],
  [{ where: { id: '1 OR 1' } }, 'Contractor.id takes an integer'],
  [{ where: { rate: op.gt(null) } }, 'op.ne(null)'],
  [{ where: { company: { name: 'Acme' } } }, 'op.has'],
  [{ where: { name: op.some() } }, 'It is for a relation'],
  [{ where: 'id = 1' }, 'not a string'],
  [{ where: null }, 'not null'],
  [{ orderBy: { name: 'sideways' } }, "'asc' or 'desc'"],
  [{ orderBy: 'name; DROP TABLE x' }, 'has no field'],
  [{ orderBy: { projects: { id: 'asc' } } }, 'holds many'],
  [{ limit: -1 }, 'limit must be'],
  [{ limit: '1e3' }, 'limit must be'],
  [{ offset: 1.5 }, 'offset must be'],
  [{ select: ['projects'] }, 'It is a relation'],
  [{ include: { projcts: true } }, 'Did you mean "projects"?'],
  [
    { where: { id: 0 }, include: { projects: { include: { tasks: { where: { titel: 'x' } } } } } },
    'Did you mean "title"?',
  ],
  [{ lock: 'update' }, 'db.transaction'],
  [{ name: 'Ada' }, 'find has no option "name"'],
];

eachEngine('a mistaken or hostile query is refused before anything is sent', async ({ contractors, sent }) => {
  for (const [options, message] of REFUSED) {
    let error;
    expect(await sent(async () => (error = await failure(contractors.find(options))))).toEqual([]);
    expect(error).toMatchObject({ code: 'INVALID_QUERY', message: expect.stringContaining(message) });
  }
  let deep = { id: 1 };
  for (let level = 0; level < 10_000; level++) deep = op.not(deep);
  expect((await failure(contractors.find({ where: deep }))).code).toBe('LIMIT_EXCEEDED');
});

eachEngine(
  'rows are ordered by fields, through relations, and with NULLs where they are asked for',
  async ({ contractors, tasks }) => {
    expect(ids(await contractors.find({ orderBy: { rate: 'desc nulls last' } }))).toEqual([2, 1, 3]);
    expect(ids(await contractors.find({ orderBy: [{ companyId: 'ASC NULLS FIRST' }, { name: 'desc' }] }))).toEqual([
      3, 2, 1,
    ]);
    expect(
      ids(
        await tasks.find({
          orderBy: { project: { contractor: { name: 'asc' }, title: 'desc' }, hours: 'desc' },
          limit: '3',
          offset: 1,
        }),
      ),
    ).toEqual([3, 2, 1]);
    expect(ids(await tasks.find({ offset: 3 }))).toEqual([4]);
  },
);

eachEngine('aggregates have the types of their columns', async ({ contractors, tasks }) => {
  const none = { where: { id: 0 } };
  expect(
    await Promise.all([
      contractors.sum('rate'),
      contractors.average('rate'),
      contractors.min('rate'),
      contractors.max('seenAt'),
      contractors.max('name'),
    ]),
  ).toEqual(['16.50', '8.25', '4.00', new Date('2026-01-02T03:04:05Z'), 'Cy']);
  expect(
    await Promise.all([
      tasks.sum('hours'),
      tasks.average('hours'),
      tasks.count({ where: { projectId: 1 } }),
      tasks.exists(),
    ]),
  ).toEqual([29, 7.25, 3, true]);
  expect(
    await Promise.all([
      tasks.sum('hours', none),
      tasks.average('hours', none),
      tasks.min('hours', none),
      tasks.count(none),
      tasks.exists(none),
    ]),
  ).toEqual([null, null, null, 0, false]);
  await contractors.updateWhere({ id: 3 }, { rate: '-17.50' });
  expect(await contractors.average('rate')).toBe('-0.333333333333');
  expect((await failure(tasks.sum('title'))).code).toBe('INVALID_QUERY');
});

eachEngine('get casts its key or refuses it, and says when there is no such row', async ({ contractors }) => {
  expect((await contractors.get('2')).name).toBe('Bo');
  expect((await contractors.get({ id: 2n })).name).toBe('Bo');
  const codes = await Promise.all(
    [99, 2 ** 40, 'abc', undefined, null, { name: 'Bo' }, op.gt(0), [1]].map(
      async (key) => (await failure(contractors.get(key))).code,
    ),
  );
  expect(codes).toEqual(['NOT_FOUND', 'NOT_FOUND', ...Array(6).fill('INVALID_QUERY')]);
});

eachEngine(
  'gets that overlap share a statement, and each scope still has its own record',
  async ({ orm, contractors, sent }) => {
    await contractors.get(1);
    let outcomes;
    const keys = [1, 2, 2, 99, 'abc', 3];
    const statements = await sent(
      async () =>
        (outcomes = await Promise.allSettled(keys.map((key) => orm.run(() => contractors.get(key), { fresh: true })))),
    );
    expect(statements).toHaveLength(2);
    expect(outcomes.map(({ value, reason }) => value?.name ?? reason.code)).toEqual([
      'Ada',
      'Bo',
      'Bo',
      'NOT_FOUND',
      'INVALID_QUERY',
      'Cy',
    ]);
    outcomes[1].value.rate = 1;
    expect(outcomes[2].value.changes()).toEqual({});
    await orm.db.transaction(async () =>
      expect(await sent(() => Promise.all([1, 2, 3].map((key) => contractors.get(key))))).toHaveLength(3),
    );
  },
);

eachEngine(
  'a locked row is skipped, or refused at once, by another transaction',
  async ({ orm, tasks }) => {
    const elsewhere = (lock) =>
      orm.run(() => orm.db.transaction(() => tasks.find({ lock, orderBy: 'id' })), { fresh: true });
    await orm.db.transaction(async () => {
      await tasks.get(1, { lock: 'update' });
      await tasks.get(2, { lock: 'share' });
      expect(ids(await elsewhere({ skipLocked: true }))).toEqual([3, 4]);
      expect(ids(await elsewhere({ mode: 'share', skipLocked: true }))).toEqual([2, 3, 4]);
      expect((await failure(elsewhere({ noWait: true }))).code).toBe('LOCK_TIMEOUT');
    });
  },
  { engines: ['postgres', 'mysql'] },
);
