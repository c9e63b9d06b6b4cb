import { expect } from 'vitest';
import { agencyTests, ids } from '../test-support/agency';
import { failure, readingBack } from '../test-support/model-tests';

const eachEngine = agencyTests();
const TASKS = 'SELECT id, project_id FROM task WHERE id < 5 ORDER BY id';
const PAIRS = 'SELECT contractor_id, skill_id FROM contractor_skill ORDER BY 1, 2';

eachEngine('a changed key wins over the parent that was read', async ({ contractors, sent }) => {
  const ada = await contractors.get(1, { include: { company: true } });
  ada.companyId = 2;
  expect(await sent(() => ada.save())).toEqual(['UPDATE contractor company_id']);
  expect(ada.company).toBeUndefined();
  expect((await ada.getRelated('company')).name).toBe('Bolt');
});

eachEngine('a changed parent sets the key, and null clears it', async ({ contractors, companies, sent, lines }) => {
  const ada = await contractors.get(1);
  ada.company = await companies.get(2);
  expect(await sent(() => ada.save())).toEqual(['UPDATE contractor company_id']);
  expect(ada.companyId).toBe(2);
  ada.company = null;
  await ada.save();
  expect(await lines('SELECT company_id FROM contractor WHERE id = 1')).toEqual(['null']);
  expect(await sent(() => ada.save())).toEqual([]);
});

eachEngine('a key and a parent that were both changed must agree', async ({ contractors, companies, sent }) => {
  const cy = await contractors.get(3);
  Object.assign(cy, { companyId: 1, company: await companies.get(2) });
  expect(await failure(cy.save())).toMatchObject({
    code: 'INVALID_QUERY',
    message: expect.stringContaining('Contractor.companyId and the relation Contractor.company'),
  });
  cy.companyId = '2';
  expect(await sent(() => cy.save())).toEqual(['UPDATE contractor company_id']);
});

eachEngine(
  'new parents go first and pass their keys down, to saved children too',
  async ({ tasks, contractors, sent, lines, engine }) => {
    const task = tasks.create({
      title: 'new',
      project: { title: 'Dam', contractor: { name: 'Di', company: { name: 'Cove' } } },
    });
    expect(await sent(() => task.save())).toEqual(
      readingBack(
        engine,
        ['contractor', 'task'],
        ['BEGIN', 'INSERT company', 'INSERT contractor', 'INSERT project', 'INSERT task', 'COMMIT'],
      ),
    );
    const cy = await contractors.get(3);
    cy.assign({ company: { name: 'Dune' } });
    await cy.save();
    expect(
      await lines(
        'SELECT c.name, o.name AS company FROM contractor c JOIN company o ON o.id = c.company_id WHERE c.id > 2 ORDER BY c.id',
      ),
    ).toEqual(['Cy Dune', 'Di Cove']);
    expect(task.projectId).toBe(task.project.id);
  },
);

eachEngine('records that are tied only by their keys are ordered too', async ({ contractors, sent, engine }) => {
  const cy = await contractors.get(3);
  cy.companyId = 77;
  const [di, ed] = [
    contractors.create({ name: 'Di', companyId: 77 }),
    contractors.create({ name: 'Ed', company: { id: 77, name: 'Cove' } }),
  ];
  expect(await sent(() => contractors.save([cy, di, ed]))).toEqual(
    readingBack(
      engine,
      ['contractor'],
      ['BEGIN', 'INSERT company', 'INSERT contractor', 'UPDATE contractor company_id', 'COMMIT'],
    ),
  );
});

eachEngine(
  'adding to an array and removing from it saves the difference',
  async ({ contractors, projects, sent, lines }) => {
    const ada = await contractors.get(1, { include: { projects: true } });
    const [bridge] = ada.projects.splice(0, 1, await projects.get(3), projects.create({ title: 'Dam' }));
    expect(await sent(() => ada.save())).toEqual([
      'BEGIN',
      'UPDATE project contractor_id',
      'UPDATE project contractor_id',
      'INSERT project',
      'COMMIT',
    ]);
    expect(bridge.contractorId).toBeNull();
    expect(await lines('SELECT title, contractor_id FROM project ORDER BY id')).toEqual([
      'Bridge null',
      'Tunnel 1',
      'Tower 1',
      'Dam 1',
    ]);
    ada.projects.reverse();
    expect(await sent(() => ada.save())).toEqual([]);
  },
);

eachEngine(
  'an orphan is deleted before its replacement takes its unique value, and stays deleted',
  async ({ projects, tasks, sent, lines, engine }) => {
    const tunnel = await projects.get(2, { include: { tasks: true } });
    const [dig] = tunnel.tasks.splice(0, 1, tasks.create({ title: 'dig' }));
    expect(await sent(() => tunnel.save())).toEqual(
      readingBack(engine, ['task'], ['BEGIN', 'DELETE task', 'INSERT task', 'COMMIT']),
    );
    tunnel.tasks.push(dig);
    expect(await sent(() => tunnel.save())).toEqual([]);
    expect(tunnel.tasks).not.toContain(dig);
    expect(await lines(TASKS)).toEqual(['1 1', '2 1', '3 1']);
  },
);

eachEngine('a child whose key cannot be NULL is not silently detached', async ({ tasks }) => {
  const survey = await tasks.get(1, { include: { notes: true } });
  survey.notes = [];
  expect(await failure(survey.save())).toMatchObject({
    code: 'VALIDATION_FAILED',
    message: expect.stringContaining('orphanRemoval'),
  });
});

const MOVES = {
  'between arrays': (from, to) => to.tasks.push(from.tasks.pop()),
  'by adding it alone': (from, to) => to.tasks.push(from.tasks.at(-1)),
  'by its key': (from, to) => (from.tasks.pop().projectId = to.id),
  'by its parent': (from, to) => (from.tasks.pop().project = to),
};
for (const [how, move] of Object.entries(MOVES)) {
  eachEngine(`a child moved ${how} is updated, never deleted`, async ({ projects, sent, lines }) => {
    const [from, to] = await projects.find({
      where: { contractorId: 1 },
      orderBy: 'id',
      include: { tasks: { include: { project: true } } },
    });
    const task = from.tasks.at(-1);
    move(from, to);
    expect(await sent(async () => (await from.save(), await to.save()))).toEqual(['UPDATE task project_id']);
    expect(await lines(TASKS)).toEqual(['1 1', '2 1', '3 2', '4 2']);
    expect(ids(from.tasks)).toEqual([1, 2]);
    expect(await task.getRelated('project')).toBe(to);

    from.tasks.push(task);
    await projects.save([from, to]);
    expect(await lines(TASKS)).toEqual(['1 1', '2 1', '3 1', '4 2']);
  });
}

eachEngine('one child cannot be given to two parents', async ({ projects, tasks }) => {
  const all = await projects.find({ include: { tasks: true } });
  const task = tasks.create({ title: 'both' });
  for (const project of all) project.tasks.push(task);
  expect((await failure(projects.save(all))).message).toContain('two different parents');
});

eachEngine(
  'what a filtered include left out is never removed, and getRelated loads it',
  async ({ projects, tasks, sent, lines, engine }) => {
    const bridge = await projects.get(1, { include: { tasks: { where: { title: 'draw' } } } });
    const added = tasks.create({ title: 'paint' });
    bridge.tasks = [added];

    expect((await bridge.getRelated('tasks')).map(({ title }) => title)).toEqual(['survey', 'build', 'paint']);
    await projects.get(1, { include: { tasks: { limit: 1 } } });
    expect(await sent(() => bridge.save())).toEqual(
      readingBack(engine, ['task'], ['BEGIN', 'DELETE task', 'INSERT task', 'COMMIT']),
    );
    expect(await lines('SELECT title FROM task WHERE project_id = 1 ORDER BY id')).toEqual([
      'survey',
      'build',
      'paint',
    ]);
  },
);

eachEngine('an array that was never loaded only adds', async ({ projects, tasks, lines }) => {
  const tunnel = await projects.get(2);
  tunnel.tasks = [tasks.create({ title: 'line' })];
  await tunnel.save();
  expect(await lines('SELECT title FROM task WHERE project_id = 2 ORDER BY id')).toEqual(['dig', 'line']);
  expect(await tunnel.getRelated('tasks')).toHaveLength(2);
});

eachEngine('a deleted record leaves the arrays that held it', async ({ projects, sent }) => {
  const bridge = await projects.get(1, { include: { tasks: true } });
  const { tasks } = bridge;
  expect(await sent(() => tasks[1].delete())).toEqual(['DELETE task']);
  expect(ids(tasks)).toEqual([1, 3]);
  expect(await sent(() => bridge.save())).toEqual([]);
});

eachEngine(
  'a hasOne that is replaced lets go first, though it was never loaded',
  async ({ contractors, profiles, lines }) => {
    const ada = await contractors.get(1);
    ada.profile = profiles.create({ bio: 'second' });
    await ada.save();
    expect(await lines('SELECT bio, contractor_id FROM profile ORDER BY id')).toEqual(['first null', 'second 1']);
  },
);

eachEngine(
  'a many-to-many saves its difference, once, from either side',
  async ({ contractors, skills, sent, lines }) => {
    const ada = await contractors.get(1, { include: { skills: { include: { contractors: true } } } });
    const wood = await skills.get(3, { include: { contractors: true } });
    const steel = ada.skills.shift();
    ada.skills.push(wood);
    wood.contractors.push(ada);

    expect(await sent(() => ada.save())).toEqual([
      'BEGIN',
      'DELETE contractor_skill',
      'INSERT contractor_skill',
      'COMMIT',
    ]);
    expect(await lines(PAIRS)).toEqual(['1 2', '1 3', '2 2']);
    expect(steel.contractors).toEqual([]);
    expect(await sent(() => skills.save([steel, wood]))).toEqual([]);
  },
);

eachEngine(
  'a pair that an unloaded many-to-many has already is not added twice',
  async ({ contractors, skills, lines }) => {
    const bo = await contractors.get(2);
    bo.skills = [await skills.get(2), skills.create({ id: 9, name: 'glass' })];
    await bo.save();
    expect(await lines(PAIRS)).toEqual(['1 1', '1 2', '2 2', '2 9']);
  },
);

eachEngine('a plain object in a relation is refused', async ({ projects }) => {
  const bridge = await projects.get(1, { include: { tasks: true } });
  bridge.tasks.push({ title: 'plain' });
  expect((await failure(bridge.save())).message).toContain('Project.tasks takes a record of Task, not a plain object');
});

eachEngine(
  'several records are deleted children first, with a statement for each table',
  async ({ orm, projects, sent, lines }) => {
    const bridge = await projects.get(1, { include: { tasks: { include: { notes: true } } } });
    orm.on('beforeDelete', async ({ record }) => {
      if (record === bridge) await orm.repository(bridge.tasks[0].notes[0].constructor).delete(bridge.tasks[0].notes);
    });
    orm.on('beforeDelete', ({ record }) => void (record === bridge && bridge.tasks.splice(0)));
    expect((await sent(() => bridge.delete())).filter((statement) => statement.startsWith('DELETE'))).toEqual([
      'DELETE note',
      'DELETE task',
      'DELETE project',
    ]);
    expect(await lines(TASKS)).toEqual(['4 2']);
  },
);
