import { expect } from 'vitest';
import { agencyTests, ids } from '../test-support/agency';
import { failure } from '../test-support/model-tests';
import { rollBack } from '../test-support/transactions';

const eachEngine = agencyTests();

async function editedGraph({ contractors, projects, skills }) {
  const ada = await contractors.get(1, { include: { projects: { include: { tasks: true } }, skills: true } });
  ada.rate = 9;
  ada.projects[1].tasks.pop();
  ada.projects.push(projects.create({ title: 'Dam', tasks: [{ title: 'pour' }, { title: 'cure' }] }));
  ada.skills = [await skills.get(3)];
  return ada;
}

const STATE =
  'SELECT (SELECT COUNT(*) FROM project) AS a, (SELECT COUNT(*) FROM task) AS b, (SELECT SUM(skill_id) FROM contractor_skill) AS c';

eachEngine('after a failure the records are as they were, and the save can be repeated', async (context) => {
  const ada = await editedGraph(context);
  const dam = ada.projects.at(-1);
  dam.tasks[1].title = 'pour';
  const before = JSON.stringify(ada);

  expect((await failure(ada.save())).code).toBe('UNIQUE_VIOLATION');
  expect(JSON.stringify(ada)).toBe(before);
  expect(await context.lines(STATE)).toEqual(['3 4 5']);

  dam.tasks[1].title = 'cure';
  await ada.save();
  expect(await context.lines(STATE)).toEqual(['4 5 5']);
  expect(await context.lines('SELECT skill_id FROM contractor_skill WHERE contractor_id = 1')).toEqual(['3']);
});

eachEngine('the rollback of a transaction around a save does the same', async (context) => {
  const { orm, sent } = context;
  const ada = await editedGraph(context);
  const before = JSON.stringify(ada);
  let first;
  await rollBack(orm, async () => (first = await sent(() => ada.save())));

  expect(JSON.stringify(ada)).toBe(before);
  const writes = (statements) => statements.filter((statement) => statement.includes(' '));
  expect(writes(await sent(() => ada.save()))).toEqual(writes(first));
  expect(await context.lines(STATE)).toEqual(['4 5 5']);
});

eachEngine(
  'a savepoint’s rollback takes back its own edits, and keeps those from before it',
  async ({ orm, contractors, lines }) => {
    const [ada, made] = [await contractors.get(1), contractors.create({ name: 'Di' })];
    await orm.db.transaction(async () => {
      await ada.assign({ name: 'kept' }).save();
      ada.rate = 2;
      made.name = 'Dee';
      await rollBack(orm, async () => {
        await contractors.save([ada.assign({ rate: 1 }), made]);
        ada.rate = 3;
        made.name = 'Dee Dee';
      });
    });
    expect(ada.changes()).toEqual({ rate: { from: '4.00', to: 2 } });
    expect({ ...made }).toEqual({ name: 'Dee' });
    await contractors.save([ada, made]);
    expect(await lines('SELECT name FROM contractor WHERE rate = 2 OR id > 3 ORDER BY id')).toEqual(['kept', 'Dee']);
  },
);

eachEngine('a deleted record is back in its array after a rollback', async ({ orm, projects, tasks, sent }) => {
  const bridge = await projects.get(1, { include: { tasks: true } });
  const draw = bridge.tasks[1];
  await rollBack(orm, () => draw.delete());
  expect(ids(bridge.tasks)).toEqual([1, 2, 3]);
  expect(await tasks.get(2)).toBe(draw);
  expect(await sent(() => bridge.save())).toEqual([]);
});

eachEngine('a failed save of several statements leaves the transaction around it usable', async (context) => {
  const ada = await editedGraph(context);
  ada.projects.at(-1).tasks[1].title = 'pour';
  await context.orm.db.transaction(async () => {
    await failure(ada.save());
    await context.companies.create({ name: 'Cove' }).save();
  });
  expect(await context.lines(STATE)).toEqual(['3 4 5']);
  expect(await context.companies.count()).toBe(3);
});

eachEngine('saves at once insert a shared record only once', async ({ orm, companies, contractors, lines }) => {
  for (const [name, run] of [
    ['Cove', (work) => work()],
    ['Dune', (work) => orm.db.transaction(work)],
  ]) {
    const company = companies.create({ name });
    const staff = ['a', 'b', 'c'].map((each) => contractors.create({ name: each, company }));
    await run(() => Promise.all([...staff, ...staff, company].map((record) => record.save())));
    expect(
      await lines(
        `SELECT c.name FROM contractor c JOIN company o ON o.id = c.company_id WHERE o.name = '${name}' ORDER BY 1`,
      ),
    ).toEqual(['a', 'b', 'c']);
  }
});

eachEngine('a save that waited for one that failed does the work itself', async ({ companies, contractors, lines }) => {
  const company = companies.create({ name: 'Cove' });
  const [bad, good] = [
    contractors.create({ id: 1, name: 'bad', company }),
    contractors.create({ name: 'good', company }),
  ];
  expect((await Promise.allSettled([bad.save(), good.save()])).map(({ status }) => status)).toEqual([
    'rejected',
    'fulfilled',
  ]);
  expect(await lines("SELECT id FROM company WHERE name = 'Cove'")).toEqual([`${good.companyId}`]);
});
