import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { HOOK_NAMES } from '../index';
import { agencyTests, Contractor, Project, Task } from '../test-support/agency';
import { failure } from '../test-support/model-tests';

const eachEngine = agencyTests();

const on = (orm, model, name, hook) =>
  orm.on(name, (event) => (event.record instanceof model ? hook(event.record, event) : undefined));

function trace(orm) {
  const calls = [];
  class Skill extends Model {}
  for (const name of HOOK_NAMES) Skill.prototype[name] = async () => void calls.push(name);
  orm.on('beforeQuery', ({ sql, source }) => void (source === 'application' && calls.push(sql.split(' ')[0])));
  orm.on('commitTransaction', () => void calls.push('COMMIT'));
  return {
    skills: orm.repository(defineModel(Skill)),
    of: async (work) => (calls.splice(0), await work(), calls.join(' ')),
  };
}

eachEngine('hooks run in their order, inside the transaction', async ({ orm }) => {
  const { skills, of } = trace(orm);
  const order = (action, sql) =>
    `prepareSave beforeValidation beforeValidationOn${action} validation afterValidationOn${action} afterValidation beforeSave before${action} ${sql} after${action} afterSave COMMIT afterCommit`;
  const skill = skills.create({ name: 'glass' });
  expect(await of(() => skill.save())).toBe(order('Create', 'INSERT'));
  expect(await of(() => skill.save())).toBe('');
  expect(await of(() => skill.assign({ name: 'clay' }).save())).toBe(order('Update', 'UPDATE'));
  expect(await of(() => skill.delete())).toBe('beforeDelete DELETE afterDelete COMMIT afterCommit');
  expect(await of(async () => [await skills.get(1), await skills.get(1)])).toBe('SELECT afterFetch SELECT');
  expect(await of(() => failure(skills.create({}).save()))).toBe(
    'prepareSave beforeValidation beforeValidationOnCreate validation onValidationFails notSaved',
  );
  expect(await of(async () => failure((await skills.get(1)).delete()))).toBe('SELECT beforeDelete DELETE notDeleted');
});

eachEngine('afterCommit waits for the outermost commit, and a rollback cancels it', async ({ orm, skills }) => {
  const heard = [];
  orm.on('afterCommit', ({ record }) => heard.push(record.name));
  await orm.db.transaction(async () => {
    await skills.create({ name: 'kept' }).save();
    await failure(
      orm.db.transaction(async () => (await skills.create({ name: 'lost' }).save(), Promise.reject(new Error('No.')))),
    );
    expect(heard).toEqual([]);
  });
  expect(heard).toEqual(['kept']);
});

eachEngine('a hook vetoes by throwing, even after the statement', async ({ orm, skills, lines }) => {
  const veto = new Error('No.');
  orm.on('afterCreate', () => Promise.reject(veto));
  const skill = skills.create({ name: 'glass' });
  expect(await failure(skill.save())).toBe(veto);
  expect(skill.id).toBeUndefined();
  expect(await lines('SELECT COUNT(*) FROM skill')).toEqual(['3']);
});

eachEngine('after-hooks see what was written, with the old values', async ({ orm, contractors }) => {
  const seen = [];
  orm.on('afterUpdate', ({ record, changes }) => seen.push(changes, record.changes()));
  await (await contractors.get(1)).assign({ rate: 5 }).save();
  expect(seen).toEqual(Array(2).fill({ rate: { from: '4.00', to: '5.00' } }));
});

eachEngine(
  'what a hook changes in any loaded record is saved, and no other pending edit',
  async ({ orm, tasks, companies, skills, sent }) => {
    const [task, company, skill] = [await tasks.get(1), await companies.get(1), await skills.get(1)];
    skill.name = 'not asked for';
    on(orm, Task, 'beforeSave', () => void (company.name = 'by hook'));
    task.hours = 4;
    expect(await sent(() => task.save())).toEqual(['BEGIN', 'UPDATE company name', 'UPDATE task hours', 'COMMIT']);
  },
);

eachEngine('what an after-hook changes is saved in the same transaction', async ({ orm, projects, sent, lines }) => {
  on(orm, Project, 'afterCreate', (project) => void (project.title = `P-${project.id}`));
  const project = projects.create({ id: 8, title: 'x' });
  expect(await sent(() => project.save())).toEqual(['BEGIN', 'INSERT project', 'UPDATE project title', 'COMMIT']);
  expect(await lines('SELECT title FROM project WHERE id = 8')).toEqual(['P-8']);
});

eachEngine('a hook that undoes the only change leaves nothing to send', async ({ orm, tasks, sent }) => {
  orm.on('beforeUpdate', ({ record }) => void (record.hours = 3));
  const task = (await tasks.get(1)).assign({ hours: 4 });
  expect(await sent(() => task.save())).toEqual([]);
});

eachEngine(
  'a hook can save: another record, its own, and one that needs the key being made',
  async ({ orm, projects, skills, tasks, lines }) => {
    let idAtOnce;
    on(orm, Project, 'beforeCreate', async (project) => {
      idAtOnce = (await skills.create({ name: 'audit' }).save()).id;
      await project.save();
      await tasks.create({ title: 'first', project }).save();
    });
    on(orm, Project, 'afterCreate', (project) => project.assign({ title: 'renamed' }).save());
    await projects.create({ title: 'Dam' }).save();

    expect(idAtOnce).toBeGreaterThan(3);
    expect(
      await lines("SELECT p.title FROM project p JOIN task t ON t.project_id = p.id WHERE t.title = 'first'"),
    ).toEqual(['renamed']);
  },
);

eachEngine(
  'a failure takes back what hooks did, so that a repeat does not do it twice',
  async ({ orm, projects, tasks, skills, lines }) => {
    const [tunnel, skill] = [await projects.get(2, { include: { tasks: true } }), await skills.get(1)];
    let fails = true;
    on(orm, Project, 'beforeUpdate', async (project) => {
      project.title += '!';
      project.tasks[0].hours += 1;
      project.tasks.push(tasks.create({ title: `log ${project.tasks.length}` }));
      skill.name += '+';
      await skill.save();
    });
    on(orm, Project, 'afterSave', () => fails && Promise.reject(new Error('No.')));
    tunnel.title = 'Tube';
    await failure(tunnel.save());
    fails = false;
    await tunnel.save();

    expect(
      await lines(
        'SELECT p.title AS a, t.title, t.hours FROM project p JOIN task t ON t.project_id = p.id WHERE p.id = 2 ORDER BY t.id',
      ),
    ).toEqual(['Tube! dig 14', 'Tube! log 1 0']);
    expect(await lines('SELECT name FROM skill WHERE id = 1')).toEqual(['steel+']);
  },
);

const RESTLESS = {
  'change their record': (orm) => orm.on('afterSave', ({ record }) => void (record.hours += 1)),
  'save their record': (orm) => orm.on('afterSave', ({ record }) => record.assign({ hours: record.hours + 1 }).save()),
  'make another record': (orm) => orm.on('beforeSave', () => orm.repository(Project).create({ title: 'more' }).save()),
};
for (const [what, listen] of Object.entries(RESTLESS)) {
  eachEngine(`hooks that always ${what} get a clear error`, async ({ orm, tasks, lines }) => {
    const task = (await tasks.get(1)).assign({ hours: 4 });
    listen(orm);
    const error = await failure(task.save());
    expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('hooks') });
    expect(await lines('SELECT hours FROM task WHERE id = 1')).toEqual(['3']);
  });
}

eachEngine('saves that run at once, each with hooks, keep to their own records', async ({ orm, tasks, lines }) => {
  on(orm, Task, 'beforeSave', async (task) => {
    await new Promise((resolve) => setTimeout(resolve, 10 * task.id));
    task.title += '!';
    if (task.id === 4) throw new Error('No.');
  });
  const all = await tasks.find({ orderBy: 'id' });
  const outcomes = await Promise.allSettled(all.map((task) => task.assign({ hours: 1 }).save()));

  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'fulfilled', 'rejected']);
  expect(await lines('SELECT title FROM task ORDER BY id')).toEqual(['survey!', 'draw!', 'build!', 'dig']);
  expect(all.map((task) => Object.keys(task.changes()))).toEqual([[], [], [], ['hours']]);
});

eachEngine(
  'a failed save leaves alone what other work edited while its hook waited',
  async ({ orm, tasks, skills }) => {
    const [task, skill] = [await tasks.get(1), await skills.get(1)];
    on(orm, Task, 'beforeSave', () => new Promise((_, reject) => setTimeout(reject, 10, new Error('No.'))));
    const saving = failure(task.assign({ hours: 1 }).save());
    await new Promise(setImmediate);
    skill.name = 'meanwhile';
    await saving;
    expect(skill.name).toBe('meanwhile');
  },
);

eachEngine('a save that joins a saveOne still cascades', async ({ orm, projects, tasks, lines }) => {
  on(orm, Project, 'beforeCreate', (project) =>
    tasks.create({ title: 'first', project, notes: [{ body: 'deep' }] }).save(),
  );
  await projects.create({ title: 'Dam' }).saveOne();
  expect(await lines('SELECT body FROM note WHERE id > 1')).toEqual(['deep']);
});

eachEngine('two saves whose hooks save each other’s records do not hang', async ({ orm, contractors }) => {
  const [ada, bo] = await contractors.find({ limit: 2 });
  on(orm, Contractor, 'beforeSave', async (record) => {
    await new Promise(setImmediate);
    await (record === ada ? bo : ada).save();
  });
  const outcomes = await Promise.allSettled([ada.assign({ name: 'a' }).save(), bo.assign({ name: 'b' }).save()]);
  expect(outcomes.map(({ status, reason }) => reason?.code ?? status).sort()).toEqual(['DEADLOCK', 'fulfilled']);
});
