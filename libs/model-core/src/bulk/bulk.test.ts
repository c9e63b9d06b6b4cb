import { sql } from '@tenon/dialect';
import { expect } from 'vitest';
import { op } from '../index';
import { agencyTests, ids } from '../test-support/agency';
import { failure } from '../test-support/model-tests';

const eachEngine = agencyTests();

eachEngine(
  'insertMany runs no hooks, and leaves out what a row leaves out',
  async ({ orm, contractors, sent, lines }) => {
    orm.on('beforeSave', () => Promise.reject(new Error('No hook should run.')));
    expect(await sent(() => contractors.insertMany([]))).toEqual([]);
    expect(
      await sent(() =>
        contractors.insertMany([
          { name: 'Di', meta: [1] },
          { name: 'Ed', photo: Buffer.from('x') },
        ]),
      ),
    ).toEqual(['INSERT contractor']);
    expect(await contractors.insertMany([{ name: 'Fy', status: 'away' }, { name: 'Gu' }])).toEqual({ affectedRows: 2 });
    expect(await lines('SELECT name, status FROM contractor WHERE id > 3 ORDER BY name')).toEqual([
      'Di active',
      'Ed active',
      'Fy away',
      'Gu active',
    ]);
    expect(await contractors.findOne({ where: { name: 'Ed' } })).toMatchObject({ meta: null, photo: Buffer.from('x') });
    expect((await failure(contractors.insertMany([{ name: 'x', stauts: 'y' }]))).message).toContain(
      'Did you mean "status"?',
    );
  },
);

eachEngine('an insert that is split is still all or nothing', async ({ tasks, sent, lines }) => {
  const rows = Array.from({ length: 23_000 }, (_, at) => ({ projectId: 3, title: `t${at}`, hours: 1 }));
  const statements = await sent(() => failure(tasks.insertMany([...rows, { projectId: 1, title: 'survey' }])));
  expect(statements.at(-1)).toBe('ROLLBACK');
  expect(await lines('SELECT COUNT(*) FROM task')).toEqual(['4']);
});

eachEngine('upsert inserts or updates, by the key or another unique one', async ({ tasks, lines }) => {
  const survey = await tasks.get(1);
  expect(
    await tasks.upsert([
      { id: 1, projectId: 1, title: 'first' },
      { id: 9, projectId: 3, title: 'new' },
      { id: 1, projectId: 1, title: 'last' },
    ]),
  ).toEqual({ affectedRows: 2 });
  await tasks.upsert({ projectId: 1, title: 'draw', hours: 50 }, { on: ['title', 'projectId'] });
  expect(await lines('SELECT id, title, hours FROM task WHERE id IN (1, 2, 9) ORDER BY id')).toEqual([
    '1 last 3',
    '2 draw 50',
    '9 new 0',
  ]);
  expect(survey.title).toBe('last');
  expect((await failure(tasks.upsert({ projectId: 1, title: 'x' }, { on: 'title' }))).message).toContain(
    'has none on (title)',
  );
});

eachEngine(
  'updateWhere sets, adds and computes, through relations too',
  async ({ contractors, tasks, sent, lines }) => {
    expect(
      await sent(() =>
        tasks.updateWhere(
          { project: op.has({ title: 'Bridge' }) },
          { hours: op.increment(2), title: sql`UPPER(title)` },
        ),
      ),
    ).toEqual(['UPDATE task hours, title']);
    await Promise.all([1, 2, 3].map(() => contractors.updateWhere({ id: 1 }, { rate: op.decrement('0.10') })));
    expect(await lines('SELECT title, hours FROM task ORDER BY id')).toEqual([
      'SURVEY 5',
      'DRAW 7',
      'BUILD 10',
      'dig 13',
    ]);
    expect(await contractors.count({ where: { rate: '3.70' } })).toBe(1);
    expect((await failure(tasks.updateWhere({ id: 1 }, { title: null }))).code).toBe('VALIDATION_FAILED');
  },
);

eachEngine('an empty filter is refused unless all rows are meant', async ({ notes }) => {
  for (const where of [{}, undefined, op.and(), op.or({}, { id: 1 })]) {
    expect((await failure(notes.deleteWhere(where))).message).toContain('allRows');
    expect((await failure(notes.updateWhere(where, { body: 'x' }))).message).toContain('allRows');
  }
  expect(await notes.deleteWhere({}, { allRows: true })).toEqual({ affectedRows: 1 });
});

eachEngine('no record of the scope is left stale, and its edits stay', async ({ projects, tasks, sent }) => {
  const bridge = await projects.get(1, { include: { tasks: true } });
  const [survey] = bridge.tasks;
  survey.title = 'mine';
  await tasks.updateWhere({ projectId: 1 }, { hours: 1, title: sql`UPPER(title)` });
  await tasks.updateWhere({ id: 2 }, { projectId: 2 });
  await tasks.deleteWhere({ id: 3 });
  expect([survey.title, survey.hours, ids(bridge.tasks)]).toEqual(['mine', 1, [1]]);
  await tasks.insertMany([{ id: 8, projectId: 1, title: 'more' }]);
  expect(ids(await bridge.getRelated('tasks'))).toEqual([1, 8]);
  expect(await sent(() => bridge.save())).toEqual(['UPDATE task title']);
});

eachEngine('a rollback takes a bulk write back out of the records', async ({ orm, projects, tasks, sent }) => {
  const bridge = await projects.get(1, { include: { tasks: true } });
  const before = JSON.stringify(bridge);
  await failure(
    orm.db.transaction(async () => {
      await tasks.updateWhere({ id: 1 }, { hours: 0, projectId: 2 });
      await tasks.deleteWhere({ id: 3 });
      throw new Error('No.');
    }),
  );
  expect(JSON.stringify(bridge)).toBe(before);
  expect(await sent(() => bridge.save())).toEqual([]);
});
