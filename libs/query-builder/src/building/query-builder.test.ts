import { sql } from '@tenon/dialect';
import { op } from '@tenon/model-core';
import { expect } from 'vitest';
import { agencyTests, ids, Task } from '../../../model-core/src/test-support/agency';
import { failure } from '../../../model-core/src/test-support/model-tests';

const it = agencyTests();

it('a builder is never changed, by its methods or through what it was given', async ({ tasks }) => {
  const filter = { projectId: 1 };
  const base = tasks.query().where(filter);
  const long = base.where({ hours: op.gt(3) }).orderBy({ hours: 'desc' });
  base.select('title').limit(1).distinct();
  filter.projectId = 2;

  expect(ids(await base.orderBy('id').all())).toEqual([1, 2, 3]);
  expect(ids(await long.all())).toEqual([3, 2]);
});

it('records come through the identity map, with what they include', async ({ contractors }) => {
  const ada = await contractors.get(1);
  const query = contractors
    .query()
    .join('projects', 'p')
    .where({ 'p.title': op.startsWith('T') })
    .orderBy('id');

  const found = await query.all({ include: { skills: true } });

  expect(found[0]).toBe(ada);
  expect(found.map(({ skills }) => ids(skills))).toEqual([[1, 2], [2]]);
  expect(await query.first()).toBe(ada);
  expect(await query.first({ plain: true })).not.toBe(ada);
  expect(await query.limit(0).first()).toBeNull();
  expect(await query.selectRecords('p').select('name').first()).toMatchObject({ p: { title: 'Tunnel' }, name: 'Ada' });
});

it('count counts what all would give, and stream gives the same rows', async ({ tasks }) => {
  const groups = tasks
    .query()
    .groupBy('projectId')
    .select((q) => ({ id: 'projectId', hours: q.sum('hours') }))
    .orderBy('id');
  const streamed = [];
  for await (const row of groups.stream()) streamed.push(row);

  expect(streamed).toEqual([
    { id: 1, hours: 16 },
    { id: 2, hours: 13 },
  ]);
  expect(await groups.count()).toBe(2);
  expect(await tasks.query().offset(1).count()).toBe(3);
  expect(await tasks.query('t').join('project', 'p').selectRecords('t', 'p').count()).toBe(4);
});

it('toSql shows the statement and sends nothing', async ({ tasks, sent }) => {
  const query = tasks.query('t').join('project', 'p').where({ 'p.title': 'Bridge' }).select('t.hours').limit(2);
  let shown;

  expect(await sent(async () => (shown = await query.toSql()))).toEqual([]);

  expect(shown.params).toEqual(['Bridge', 2]);
  expect(shown.sql.replaceAll(/["`]\w+["`]\.(?=["`](task|project)["`])|["`]/g, '').replaceAll(/\$\d/g, '?')).toBe(
    'SELECT t.hours AS hours FROM task AS t INNER JOIN project AS p ON p.id = t.project_id WHERE p.title = ? LIMIT ?',
  );
});

it('fragments hold values, aliases and expressions', async ({ tasks }) => {
  const rows = await tasks
    .query('t')
    .where(sql`t.hours > ${4}`)
    .where({ id: op.lt(sql`2 + 2`) })
    .select((q) => ({ twice: sql`2 * ${q.field('hours').plus(1)}`, title: q.upper(q.sql(sql`t.title`)) }))
    .orderBy(sql`t.hours`)
    .all();

  expect(rows).toEqual([
    { twice: 12, title: 'DRAW' },
    { twice: 18, title: 'BUILD' },
  ]);
});

it('a union matches by key, and can be filtered, joined and united again', async ({ tasks, projects, skills }) => {
  const all = tasks
    .query()
    .select('id', 'title')
    .unionAll(projects.query().select('title', 'id'))
    .union(skills.query().select({ title: 'name', id: 'id' }));

  const rows = await all
    .where({ id: op.in([3, 4]), title: op.not(op.contains('oo')) })
    .orderBy('id')
    .all();

  expect(rows.map(({ title }) => title).sort()).toEqual(['Tower', 'build', 'dig']);
  expect(await all.join(Task, 't', (q) => ({ 't.title': q.field('title') })).count()).toBe(4);
  expect((await failure(all.union(skills.query()).all())).message).toMatch(/must select id, title/);
});

it('a decimal on either side makes a decimal', async ({ contractors }) => {
  const row = await contractors
    .query()
    .where({ id: 2 })
    .select((q) => ({
      a: q.field('id').dividedBy('4'),
      b: q.field('id').times(1.25),
      c: q.field('rate').minus(0.1),
      d: q.field('rate').cast('integer'),
    }))
    .first();

  expect(row).toEqual({ a: '0.5000', b: 2.5, c: '12.40', d: 13 });
});

it('a query is read again when the schema has changed under it', async ({ tasks, bare }) => {
  await bare('ALTER TABLE task ADD COLUMN spare integer');
  const query = tasks.query().where({ id: 1 });
  expect(await query.first({ plain: true })).toHaveProperty('spare');

  await bare('ALTER TABLE task DROP COLUMN spare');

  expect(await query.first({ plain: true })).not.toHaveProperty('spare');
});

it(
  'what cannot be meant is refused, with the nearest name',
  async ({ tasks, sent }) => {
    const mistakes: [(query) => unknown, RegExp][] = [
      [(query) => query.select('hour'), /no field "hour". Did you mean "hours"/],
      [(query) => query.join('projet', 'p'), /Did you mean "project"/],
      [(query) => query.join('project', 'proj').where({ 'prj.id': 1 }), /Did you mean "proj"/],
      [(query) => query.join('project', 'p').select('id', 'p.id'), /selected twice/],
      [(query) => query.join('project'), /An alias is a name/],
      [(query) => query.where({ id: undefined }), /undefined/],
      [(query) => query.where(undefined), /A condition is/],
      [(query) => query.where((q) => q.field('id').eq(undefined)), /undefined/],
      [(query) => query.where({ id: { kind: 'name', name: 'id' } }), /plain object/],
      [(query) => query.where((q) => q.field('title').eq({ kind: 'name', name: 'title' })), /plain object/],
      [(query) => query.where('id = 1'), /A condition is/],
      [(query) => query.orderBy('id; DROP TABLE task'), /no field/],
      [(query) => query.orderBy({ id: 'desc, 1' }), /An order is/],
      [(query) => query.limit('1 OR 1'), /limit must be/],
      [(query) => query.select((q) => ({ x: q.call('version') })), /neither portable nor registered/],
      [(query) => query.select((q) => ({ x: q.count().over({ rows: ['1; --', 0] }) })), /ends of a frame/],
      [(query) => query.where({ id: 1 }).from(Task), /from would drop/],
      [(query) => query.lock(), /Read inside db.transaction/],
    ];

    const statements = await sent(async () => {
      for (const [build, message] of mistakes) {
        const error = await failure((async () => build(tasks.query()).all())());
        expect(error, String(build)).toMatchObject({ code: 'INVALID_QUERY', message: expect.stringMatching(message) });
      }
    });
    expect(statements).toEqual([]);
  },
  { engines: ['sqlite'] },
);
