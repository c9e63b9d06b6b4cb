import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { agencyTests, Task } from '../test-support/agency';
import { failure } from '../test-support/model-tests';
import { gate, retried, rollBack } from '../test-support/transactions';

const eachEngine = agencyTests();
const GRAPH = { hooks: { reach: 'graph' } };
const NAMES = 'SELECT name FROM contractor ORDER BY id';

const EDITS = {
  'at once': (_contractors, bo) => void (bo.name = 'rolled back'),
  'after reading it': async (contractors) => void ((await contractors.get(2)).name = 'rolled back'),
  'after other work': async (contractors, bo) => (await contractors.count(), (bo.name = 'rolled back')),
  'and saves': async (contractors, bo) => (await contractors.count(), bo.assign({ name: 'rolled back' }).save()),
};

for (const [how, edit] of Object.entries(EDITS)) {
  for (const endsFirst of [true, false]) {
    // SQLite's one writer would keep the waiting save from writing until the transaction had ended.
    const engines = endsFirst ? ['postgres', 'mysql', 'sqlite'] : ['postgres', 'mysql'];
    eachEngine(
      `a save whose hook waits does not store what a transaction edits ${how} and rolls back ${endsFirst ? 'first' : 'later'}`,
      async ({ orm, contractors, lines }) => {
        const [ada, bo] = await contractors.find({ orderBy: 'id' });
        const [waiting, release, edited, saved] = [gate(), gate(), gate(), gate()];
        orm.on('beforeSave', ({ record }) => record === ada && (waiting.open(), release));
        const saving = ada.assign({ name: 'saved' }).save();
        await waiting;
        const failing = rollBack(orm, async () => {
          await edit(contractors, bo);
          edited.open();
          if (!endsFirst) await saved;
        });
        await (endsFirst ? failing : edited);
        release.open();
        await saving;
        saved.open();
        await failing;
        expect(await lines(NAMES)).toEqual(['saved', 'Bo', 'Cy']);
      },
      { engines },
    );
  }
}

for (const ending of ['commit', 'rollback']) {
  for (const beginsFirst of [true, false]) {
    eachEngine(
      `a hook’s edits are saved beside a transaction that began ${beginsFirst ? 'first' : 'later'}, up to its ${ending}`,
      async ({ orm, contractors, companies, tasks, lines }) => {
        const [bo, cy, dig, acme] = [
          await contractors.get(2),
          await contractors.get(3),
          await tasks.get(4),
          await companies.get(1),
        ];
        const [keys, waiting, release] = [Object.keys(bo), gate(), gate()];
        orm.on('beforeSave', async ({ record }) => {
          if (record !== dig) return;
          waiting.open();
          await release;
          (await contractors.get(1)).name = 'loaded';
          bo.name = 'held';
          cy.company = acme;
        });
        let other = beginsFirst && (await orm.db.begin());
        const saving = dig.assign({ hours: 2 }).save();
        await waiting;
        other ||= await orm.db.begin();
        release.open();
        await saving;
        await other[ending]();

        expect(await lines('SELECT name, company_id FROM contractor ORDER BY id')).toEqual([
          'loaded 1',
          'held 1',
          'Cy 1',
        ]);
        expect(Object.getOwnPropertyNames(bo)).toEqual(keys);
        expect(Object.getOwnPropertyDescriptor(bo, 'name')).toMatchObject({ value: 'held', writable: true });
      },
      { engines: ['postgres', 'mysql'] },
    );
  }
}

eachEngine(
  'an edit in place that may be the hook’s or another transaction’s fails the save',
  async ({ orm, contractors, tasks, lines }) => {
    const [ada, dig] = [await contractors.get(1), await tasks.get(4)];
    orm.on('beforeSave', ({ record }) => void (record === dig && ada.meta.tags.push('busy')));
    const other = await orm.db.begin();
    const error = await failure(dig.assign({ hours: 2 }).save());
    await other.commit();

    expect(error).toMatchObject({
      code: 'INVALID_QUERY',
      message: expect.stringMatching(/^Contractor\.meta was edited/),
    });
    expect(await lines('SELECT hours FROM task WHERE id = 4')).toEqual(['13']);
  },
  { engines: ['postgres', 'mysql'] },
);

eachEngine(
  'a save whose hook waits does not take over a new record that another save is inserting',
  async ({ orm, contractors, skills, lines }) => {
    const [ada, made] = [await contractors.get(1), skills.create({ name: 'glass' })];
    const [claimed, watching, inserted, saved] = [gate(), gate(), gate(), gate()];
    orm.on('beforeQuery', ({ sql }) => (sql.startsWith('INSERT') ? (claimed.open(), watching) : undefined));
    orm.on('beforeSave', ({ record }) => record === ada && (watching.open(), inserted));
    orm.on('afterSave', async ({ record }) => {
      if (record !== made) return;
      made.name = 'vetoed';
      inserted.open();
      await Promise.race([saved, sleep(500)]);
      throw new Error('Vetoed.');
    });
    const failing = failure(made.save());
    await claimed;
    await ada.assign({ name: 'Ava' }).save();
    saved.open();

    expect((await failing).message).toBe('Vetoed.');
    expect(await lines('SELECT name FROM skill WHERE id > 3')).toEqual([]);
  },
  { engines: ['postgres', 'mysql'] },
);

for (const reach of ['scope', 'graph']) {
  eachEngine(
    `what a hook does to a record that it loads happens once, though the save is repeated (${reach})`,
    async ({ orm, contractors, tasks, lines }) => {
      let fails = true;
      orm.on('beforeSave', async ({ record }) => {
        if (record instanceof Task) return;
        (await tasks.get(4)).hours += 1;
        if (fails) throw new Error('Not yet.');
      });
      const ada = (await contractors.get(1)).assign({ name: 'Ava' });
      await failure(ada.save());
      fails = false;
      await retried(orm, async (conflict) => (await ada.save(), conflict()));
      expect(await lines('SELECT hours FROM task WHERE id = 4')).toEqual(['14']);
    },
    { hooks: { reach } },
  );
}

eachEngine('a retry repeats once what a hook does to a record that it holds', async (context) => {
  const { orm, contractors, tasks, lines } = context;
  const [ada, dig] = [await contractors.get(1), await tasks.get(4)];
  orm.on('afterSave', async ({ record }) => record === ada && (await contractors.count(), (dig.hours += 1)));
  await retried(orm, async (conflict) => (await ada.assign({ name: 'Ava' }).save(), conflict()));
  expect(await lines('SELECT hours FROM task WHERE id = 4')).toEqual(['14']);
});

eachEngine(
  'under reach "graph", a save finds edits in its graph and in what hooks load or create, and no others',
  async ({ orm, contractors, skills, tasks, lines }) => {
    const ada = await contractors.get(1, { include: { company: true } });
    const [bo, cy] = [await contractors.get(2), await contractors.get(3)];
    (await tasks.get(1)).hours = 99;
    orm.on('afterSave', async ({ record }) => {
      if (record !== ada) return;
      ada.company.name = 'in the graph';
      (await contractors.get(2)).name = 'loaded';
      (await skills.create({ name: 'new' }).save()).name = 'created';
      skills.create({ name: 'never saved' });
      await tasks.get(1);
      cy.name = 'out of reach';
    });
    await ada.assign({ name: 'Ava' }).save();

    expect(await lines(NAMES)).toEqual(['Ava', 'loaded', 'Cy']);
    expect(await lines('SELECT name FROM company WHERE id = 1')).toEqual(['in the graph']);
    expect(await lines('SELECT name FROM skill WHERE id > 3')).toEqual(['created']);
    expect(await lines('SELECT hours FROM task WHERE id = 1')).toEqual(['3']);
    expect([bo.changes(), cy.changes()]).toEqual([{}, { name: { from: 'Cy', to: 'out of reach' } }]);
  },
  GRAPH,
);

for (const [reach, isLookedAt] of [
  ['graph', false],
  ['scope', true],
]) {
  eachEngine(
    `under reach "${reach}", a save with hooks ${isLookedAt ? 'looks' : 'never looks'} at the rest of the scope`,
    async ({ orm, contractors }) => {
      const [ada, bo] = await contractors.find({ orderBy: 'id' });
      let looks = 0;
      Object.defineProperty(bo, 'name', { get: () => (looks++, 'Bo') });
      for (const hook of ['beforeSave', 'afterSave']) orm.on(hook, async () => undefined);
      await ada.assign({ name: 'Ava' }).save();
      expect(looks > 0).toBe(isLookedAt);
    },
    { hooks: { reach } },
  );
}

eachEngine(
  'an unknown reach is refused',
  async ({ open }) => {
    const error = await failure(open({ hooks: { reach: 'all' } }));
    expect(error).toMatchObject({ code: 'INVALID_CONFIG', message: expect.stringContaining('"scope" or "graph"') });
  },
  { engines: ['sqlite'] },
);
