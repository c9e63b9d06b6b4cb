import { expect } from 'vitest';
import { op } from '../index';
import { agencyTests, Contractor, ids } from '../test-support/agency';
import { failure, readingBack } from '../test-support/model-tests';

const eachEngine = agencyTests();
const tree = (records) => JSON.parse(JSON.stringify(records));

eachEngine(
  'an include is one statement for each level, however many relations it has',
  async ({ contractors, sent }) => {
    const include = {
      company: true,
      profile: true,
      skills: { orderBy: { name: 'desc' } },
      projects: { include: { tasks: { include: { notes: true } }, contractor: true } },
    };
    let ada, cy;
    expect(await sent(async () => ([ada, , cy] = await contractors.find({ include, orderBy: 'id' })))).toHaveLength(4);
    expect([
      ada.company.name,
      ada.profile.bio,
      ids(ada.skills),
      ids(ada.projects[0].tasks),
      ids(ada.projects[0].tasks[0].notes),
    ]).toEqual(['Acme', 'first', [2, 1], [1, 2, 3], [1]]);
    expect(ada).toMatchObject({
      rate: '4.00',
      meta: { level: 1 },
      seenAt: new Date('2026-01-02T03:04:05Z'),
      born: '1990-05-06',
    });
    expect(cy).toMatchObject({ company: null, profile: null, skills: [], projects: [] });
    expect(await sent(() => contractors.save([ada, cy]))).toEqual([]);
  },
);

eachEngine(
  'an include has its own filter, order, fields, and limit for each owner',
  async ({ projects, contractors }) => {
    const tasks = { where: { hours: op.gt(3) }, orderBy: { hours: 'desc' }, select: ['title'], limit: 1 };
    expect(tree(await projects.find({ select: ['title'], include: { tasks }, orderBy: 'id' }))).toEqual([
      { id: 1, title: 'Bridge', tasks: [{ id: 3, projectId: 1, title: 'build' }] },
      { id: 2, title: 'Tunnel', tasks: [{ id: 4, projectId: 2, title: 'dig' }] },
      { id: 3, title: 'Tower', tasks: [] },
    ]);
    const all = await contractors.find({ include: { skills: { offset: 1 }, projects: { limit: 1 } }, orderBy: 'id' });
    expect(all.map((each) => [ids(each.skills), ids(each.projects)])).toEqual([
      [[2], [1]],
      [[], [3]],
      [[], []],
    ]);
  },
);

eachEngine('plain rows have just what was asked for, and nothing tracks them', async ({ contractors }) => {
  const row = await contractors.get(2, {
    plain: true,
    select: { name: true },
    include: { company: { select: ['name'] }, projects: { select: ['title'] }, skills: true },
  });
  expect(row).toStrictEqual({
    name: 'Bo',
    company: { name: 'Acme' },
    projects: [{ title: 'Tower' }],
    skills: [{ id: 2, name: 'stone' }],
  });
  expect((await failure(contractors.save(row))).code).toBe('INVALID_QUERY');
});

eachEngine('getRelated calls in one tick are one statement, and none once loaded', async ({ contractors, sent }) => {
  const all = await contractors.find({ orderBy: 'id' });
  const ask = () =>
    Promise.all(
      all.map(async (each) => (await null, Promise.all([each.getRelated('projects'), each.getRelated('company')]))),
    );
  expect(await sent(ask)).toHaveLength(1);
  expect(await sent(ask)).toEqual([]);
  expect((await ask()).map(([projects, company]) => [ids(projects), company?.id])).toEqual([
    [[1, 2], 1],
    [[3], 1],
    [[], undefined],
  ]);
});

eachEngine('a new record finds its parent by its key, and has no children', async ({ contractors, sent, engine }) => {
  const made = contractors.create({ name: 'Di', companyId: '2' });
  expect((await made.getRelated('company')).name).toBe('Bolt');
  expect(
    await sent(async () =>
      expect([await made.getRelated('projects'), await made.getRelated('profile')]).toEqual([[], null]),
    ),
  ).toEqual([]);
  expect(await sent(() => made.save())).toEqual(readingBack(engine, ['contractor'], ['INSERT contractor']));
});

eachEngine(
  'a strict ORM throws rather than load',
  async ({ orm }) => {
    const ada = await orm.repository(Contractor).get(1, { include: ['company'] });
    expect((await ada.getRelated('company')).id).toBe(1);
    expect((await failure(ada.getRelated('projects'))).message).toContain('include: { projects: true }');
  },
  { strict: true },
);

eachEngine('a key that was set to undefined still leads where it was saved', async ({ contractors }) => {
  const ada = await contractors.get(1);
  ada.companyId = undefined;
  expect((await ada.getRelated('company')).id).toBe(1);
});
