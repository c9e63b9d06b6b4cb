import { expect } from 'vitest';
import { agencyTests, ids } from '../test-support/agency';
import { failure } from '../test-support/model-tests';
import { gate, rollBack } from '../test-support/transactions';

const eachEngine = agencyTests();
const HOURS = 'SELECT hours FROM task WHERE id = 4';

for (const isHeld of [false, true]) {
  for (const saves of [true, false]) {
    const what = `${saves ? 'a saved' : 'an unsaved'} edit of a record loaded ${isHeld ? 'before' : 'inside'} the transaction`;
    eachEngine(`a rollback drops ${what}`, async ({ orm, tasks, lines }) => {
      if (isHeld) await tasks.get(4);
      await rollBack(orm, async () => {
        const dig = await tasks.get(4);
        dig.hours -= 5;
        if (saves) await dig.save();
      });

      const dig = await tasks.get(4);
      dig.hours -= 1;
      await dig.save();
      expect(await lines(HOURS)).toEqual(['12']);
    });
  }
}

eachEngine('a rollback drops an edit that the function made before it first waited', async (context) => {
  const dig = await context.tasks.get(4);
  await rollBack(context.orm, () => void (dig.hours = 1));
  expect(await context.sent(() => context.orm.saveAll())).toEqual([]);
  expect(dig.hours).toBe(13);
});

eachEngine('a record gets back the edits that it had before, inside JSON and dates too', async (context) => {
  const { orm, contractors, bare } = context;
  const ada = await contractors.get(1);
  ada.name = 'before';
  ada.meta.tags.push('before');
  const before = JSON.stringify(ada);
  await rollBack(orm, async () => {
    await contractors.count();
    ada.name = 'inside';
    ada.meta.tags.push('inside');
    ada.seenAt.setFullYear(1999);
    await ada.save();
    ada.rate = 7;
  });

  expect(JSON.stringify(ada)).toBe(before);
  expect(await context.sent(() => ada.save())).toEqual(['UPDATE contractor name, meta']);
  const [{ name, meta }] = await bare('SELECT name, meta FROM contractor WHERE id = 1');
  expect([name, (typeof meta === 'string' ? JSON.parse(meta) : meta).tags]).toEqual(['before', ['a', 'before']]);
});

eachEngine('relations get back what they held, in the arrays that the caller has', async (context) => {
  const { orm, contractors, projects, companies, skills, lines } = context;
  const ada = await contractors.get(1, { include: { projects: true, skills: true, company: true } });
  const held = ada.projects;
  held.push(projects.create({ title: 'before' }));
  const before = JSON.stringify(ada);
  await rollBack(orm, async () => {
    ada.company = await companies.get(2);
    ada.projects = [ada.projects[0], projects.create({ title: 'inside' })];
    ada.skills.push(await skills.get(3));
    await ada.save();
    ada.skills.shift();
  });

  expect(JSON.stringify(ada)).toBe(before);
  expect(ada.projects).toBe(held);
  await ada.save();
  expect(await lines('SELECT title FROM project WHERE contractor_id = 1 ORDER BY id')).toEqual([
    'Bridge',
    'Tunnel',
    'before',
  ]);
  expect(await lines('SELECT skill_id FROM contractor_skill WHERE contractor_id = 1 ORDER BY 1')).toEqual(['1', '2']);
  expect(await lines('SELECT company_id FROM contractor WHERE id = 1')).toEqual(['1']);
});

eachEngine('a manual transaction and its savepoints follow the same rule', async ({ orm, tasks, lines }) => {
  const dig = await tasks.get(4);
  const transaction = await orm.db.begin();
  dig.hours = 10;
  await transaction.run(() => dig.save());
  const savepoint = await transaction.begin();
  dig.hours = 5;
  await savepoint.run(() => dig.save());
  await savepoint.rollback();
  expect([dig.hours, dig.changes()]).toEqual([10, {}]);

  await transaction.rollback();
  expect([dig.hours, dig.changes()]).toEqual([13, {}]);
  expect(await lines(HOURS)).toEqual(['13']);
});

eachEngine('a rollback takes back the savepoints that it had released', async ({ orm, tasks }) => {
  const dig = await tasks.get(4);
  await rollBack(orm, async () => {
    await orm.db.transaction(async () => (await tasks.get(4)).assign({ hours: 1 }).save());
    await orm.db.transaction(async () => void (await tasks.get(4)).assign({ title: 'bore' }));
  });
  expect([dig.hours, dig.title, dig.changes()]).toEqual([13, 'dig', {}]);
});

eachEngine('a save that is under way when its transaction fails leaves no edit behind', async ({ orm, tasks }) => {
  const dig = await tasks.get(4);
  for (let ticks = 0; ticks < 40; ticks++) {
    let saving;
    await rollBack(orm, async () => {
      saving = dig
        .assign({ hours: 1 })
        .save()
        .catch(() => undefined);
      for (let tick = 0; tick < ticks; tick++) await null;
    });
    await saving;
    expect([ticks, dig.hours, dig.changes()]).toEqual([ticks, 13, {}]);
  }
});

eachEngine('a rollback leaves the edits that other work in the scope makes meanwhile', async (context) => {
  const { orm, tasks, contractors, lines } = context;
  const [ada, dig] = [await contractors.get(1), await tasks.get(4)];
  const [started, edited] = [gate(), gate()];
  const failing = rollBack(orm, async () => {
    await contractors.get(2);
    await dig.assign({ hours: 1 }).save();
    started.open();
    await edited;
  });
  await started;
  ada.name = 'held';
  const bo = await contractors.get(2);
  bo.name = 'read by both';
  edited.open();
  await failing;

  await orm.saveAll();
  expect(await lines('SELECT name FROM contractor WHERE id < 3 ORDER BY id')).toEqual(['held', 'read by both']);
  expect(await lines(HOURS)).toEqual(['13']);
});

for (const [how, read] of Object.entries({
  refresh: (tasks, dig) => tasks.refresh(dig),
  get: (tasks) => tasks.get(4),
  builder: (tasks) => tasks.query().all(),
  stream: async (tasks) => {
    for await (const task of tasks.stream()) expect(task.hours).toBe(50);
  },
})) {
  eachEngine(`a record stops claiming what ${how} read in a rolled-back transaction`, async ({ orm, tasks, lines }) => {
    const dig = await tasks.get(4);
    await rollBack(orm, async () => {
      await orm.db.execute('UPDATE task SET hours = 50');
      await read(tasks, dig);
      expect(dig.hours).toBe(50);
    });
    expect([dig.hours, dig.changes()]).toEqual([13, {}]);

    await dig.assign({ hours: 50 }).save();
    expect(await lines(HOURS)).toEqual(['50']);
  });
}

eachEngine('a rolled-back refresh gives back the edits that it dropped', async ({ orm, tasks, lines }) => {
  const dig = (await tasks.get(4)).assign({ hours: 20 });
  await rollBack(orm, async () => {
    await dig.save();
    await dig.refresh();
  });
  await dig.save();
  expect(await lines(HOURS)).toEqual(['20']);
});

eachEngine('a parent and children that were read in a rolled-back transaction are read again', async (context) => {
  const { orm, contractors, projects, sent } = context;
  const bridge = await projects.get(1, { include: { contractor: true, tasks: true } });
  const bo = await contractors.get(2);
  await rollBack(orm, async () => {
    await orm.db.execute('UPDATE project SET contractor_id = 2 WHERE id = 1');
    await orm.db.execute('DELETE FROM task WHERE id = 2');
    await projects.get(1, { include: { tasks: true } });
    expect(ids(await bo.getRelated('projects'))).toEqual([1, 3]);
  });

  expect([bridge.contractorId, bridge.contractor.name, ids(bridge.tasks)]).toEqual([1, 'Ada', [1, 2, 3]]);
  expect(ids(await bo.getRelated('projects'))).toEqual([3]);
  expect((await sent(() => orm.saveAll())).filter((statement) => !statement.startsWith('SELECT'))).toEqual([]);
});

eachEngine(
  'a record first read in a rolled-back transaction is saved only if its values were real',
  async (context) => {
    const { orm, tasks, lines } = context;
    let dig, draw;
    await rollBack(orm, async () => {
      await orm.db.execute('UPDATE task SET hours = 50 WHERE id = 4');
      [dig, draw] = [await tasks.get(4), await tasks.get(2)];
    });

    await draw.assign({ hours: 6 }).save();
    expect(await failure(dig.assign({ hours: 50 }).save())).toMatchObject({
      code: 'STALE_RECORD',
      message: expect.stringContaining('rolled back'),
    });
    await (await tasks.get(4)).assign({ hours: 50 }).save();
    expect(await lines('SELECT hours FROM task WHERE id IN (2, 4) ORDER BY id')).toEqual(['6', '50']);
  },
);

for (const where of ['the transaction', 'a savepoint that failed first']) {
  eachEngine(`a rolled-back insert leaves the relations that ${where} read it into`, async (context) => {
    const { orm, contractors, projects, profiles, lines } = context;
    const cy = await contractors.get(3);
    const read = () => contractors.get(3, { include: { projects: true, profile: true } });
    await rollBack(orm, async () => {
      await projects.create({ contractorId: 3, title: 'Dam' }).save();
      await profiles.create({ contractorId: 3 }).save();
      await (where === 'the transaction' ? read() : rollBack(orm, read));
    });

    expect([cy.projects, cy.profile]).toEqual([[], undefined]);
    await cy.assign({ name: 'Cyd' }).save();
    expect(
      await lines(
        'SELECT id FROM project WHERE contractor_id = 3 UNION SELECT id FROM profile WHERE contractor_id = 3',
      ),
    ).toEqual([]);
  });
}

eachEngine('a row that was rolled back does not stand for a later one with its key', async ({ orm, skills, lines }) => {
  let phantom;
  await rollBack(orm, async () => {
    await skills.insertMany([{ id: 9, name: 'phantom' }]);
    phantom = await skills.get(9);
  });
  const real = await skills.create({ id: 9, name: 'real' }).save();

  expect(await skills.get(9)).toBe(real);
  expect((await failure(phantom.assign({ name: 'overwritten' }).save())).code).toBe('STALE_RECORD');
  expect(await lines('SELECT name FROM skill WHERE id = 9')).toEqual(['real']);
});

eachEngine('a record from another scope keeps the edits with which it came in', async ({ orm, tasks, lines }) => {
  const dig = await tasks.get(4);
  orm.clear();
  dig.hours = 20;
  await rollBack(orm, async () => {
    await dig.save();
    await dig.assign({ title: 'bore' }).save();
  });
  await dig.save();
  expect(await lines('SELECT title, hours FROM task WHERE id = 4')).toEqual(['dig 20']);
});
