import { MysqlDialect, SqliteDialect } from '@tenon/dialect';
import { expect } from 'vitest';
import { agencyTests, Contractor } from '../test-support/agency';
import { failure, readingBack } from '../test-support/model-tests';

const eachEngine = agencyTests();

eachEngine('saving a contractor leaves the company it only read alone', async ({ orm, contractors, sent, lines }) => {
  const hooked = [];
  orm.on('beforeSave', ({ record }) => hooked.push(record));
  const ada = await contractors.get(1);
  await ada.getRelated('company');
  ada.name = 'Ada L';

  expect(await sent(() => ada.save())).toEqual(['UPDATE contractor name']);
  expect(hooked).toEqual([ada]);
  expect(await lines('SELECT name FROM contractor WHERE id = 1')).toEqual(['Ada L']);
  expect(await sent(() => ada.save())).toEqual([]);
});

eachEngine('one changed leaf of a wide, deep graph is one UPDATE', async ({ companies, sent, lines, orm, engine }) => {
  const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
  const tasks = () => times(3, (at) => ({ title: `t${at}`, notes: [{ body: 'x' }] }));
  const made = companies.create({
    name: 'Wide',
    contractors: times(20, () => ({ name: 'c', projects: times(5, () => ({ title: 'p', tasks: tasks() })) })),
  });
  expect(await sent(() => made.save())).toEqual(
    readingBack(
      engine,
      ['contractor', 'task'],
      ['BEGIN', 'INSERT company', 'INSERT contractor', 'INSERT project', 'INSERT task', 'INSERT note', 'COMMIT'],
    ),
  );
  orm.clear();

  const include = { contractors: { include: { projects: { include: { tasks: { include: { notes: true } } } } } } };
  const company = await companies.get(made.id, { include });
  const leaf = company.contractors[13].projects[2].tasks[1].notes[0];
  leaf.body = 'changed';

  expect(await sent(() => company.save())).toEqual(['UPDATE note body']);
  expect(await lines("SELECT id FROM note WHERE body = 'changed'")).toEqual([`${leaf.id}`]);
});

eachEngine('values are compared by the type of their column', async ({ contractors, sent }) => {
  const ada = await contractors.get(1);
  ada.photo = Buffer.from([1, 2]);
  await ada.save();
  const same = {
    rate: [4, '4', '4.0'],
    companyId: ['1', 1n],
    seenAt: [new Date(ada.seenAt), ada.seenAt.toISOString()],
    meta: [{ level: 1, tags: ['a'] }],
    photo: [new Uint8Array([1, 2])],
    name: [undefined],
  };
  for (const [field, values] of Object.entries(same)) {
    for (const value of values) {
      ada[field] = value;
      expect(await sent(() => ada.save()), field).toEqual([]);
    }
  }
});

eachEngine(
  'an edit inside a JSON value, a Date or a Buffer is seen, again and again',
  async ({ orm, contractors, sent }) => {
    const ada = await contractors.get(1);
    ada.photo = Buffer.from([0]);
    await ada.save();
    const { meta, seenAt, photo } = ada;
    for (const round of [1, 2]) {
      meta.tags.push(round);
      seenAt.setUTCFullYear(2030 + round);
      photo[0] = round;
      expect(await sent(() => ada.save())).toEqual(['UPDATE contractor meta, photo, seen_at']);
    }
    orm.clear();
    const read = await contractors.get(1);
    expect([read.meta.tags, read.seenAt.getUTCFullYear(), read.photo[0]]).toEqual([['a', 1, 2], 2032, 2]);
  },
);

eachEngine('null is NULL, and a saved value is spelt as a read would spell it', async ({ contractors, lines }) => {
  const ada = await contractors.get(1);
  ada.assign({ born: null, rate: 7.5, seenAt: '2026-03-04T05:06:07Z', companyId: '2' });
  expect(ada.changes()).toMatchObject({ born: { from: '1990-05-06', to: null }, rate: { from: '4.00', to: 7.5 } });
  await ada.save();

  expect(ada).toMatchObject({ rate: '7.50', seenAt: new Date('2026-03-04T05:06:07Z'), companyId: 2 });
  expect(ada.changes()).toEqual({});
  expect(await lines('SELECT born, company_id FROM contractor WHERE id = 1')).toEqual(['null 2']);
});

eachEngine('an edit made while a save is under way is still there to be saved', async ({ contractors, orm, lines }) => {
  const ada = await contractors.get(1);
  ada.name = 'first';
  const stop = orm.on('beforeQuery', () => void (ada.name = 'second'));
  await ada.save();
  stop();
  expect(ada.changes()).toEqual({ name: { from: 'first', to: 'second' } });
  expect(await lines('SELECT name FROM contractor WHERE id = 1')).toEqual(['first']);
});

eachEngine(
  'a record loaded with select writes what it is given, and nothing else',
  async ({ contractors, sent, lines }) => {
    const ada = await contractors.get(1, { select: ['name'] });
    expect({ ...ada }).toEqual({ id: 1, name: 'Ada' });
    ada.status = 'away';
    expect(await sent(() => ada.save())).toEqual(['UPDATE contractor status']);
    expect((await ada.getRelated('company')).name).toBe('Acme');
    expect(await lines('SELECT name, status FROM contractor WHERE id = 1')).toEqual(['Ada away']);
  },
);

eachEngine('an inserted record holds its key and the defaults, and is clean', async ({ contractors, sent, engine }) => {
  const made = Object.assign(new Contractor(), { name: 'Di' });
  expect(await sent(() => contractors.save(made))).toEqual(readingBack(engine, ['contractor'], ['INSERT contractor']));
  expect(made).toMatchObject({ id: expect.any(Number), status: 'active', rate: null, meta: null });
  expect(await sent(() => made.save())).toEqual([]);
  expect(await contractors.get(made.id)).toBe(made);
});

async function insertsMany({ contractors, sent, lines }, count) {
  const made = Array.from({ length: count }, (_, at) =>
    contractors.create({
      name: `n${at}`,
      rate: 1,
      born: '2000-01-01',
      companyId: 1,
      meta: at % 2 ? { at } : undefined,
    }),
  );
  const statements = await sent(() => contractors.save(made));
  expect(await lines('SELECT id, name, status FROM contractor WHERE id > 3 ORDER BY id')).toEqual(
    made.map(({ id, name, status }) => `${id} ${name} ${status}`),
  );
  return statements.filter((statement) => statement.startsWith('INSERT')).length;
}

eachEngine('like inserts are batched within the limit on parameters, and each gets its own key', async (context) => {
  expect(await insertsMany(context, 14_000)).toBe({ postgres: 1, mysql: 2, sqlite: 3 }[context.engine]);
});

eachEngine(
  'a server without RETURNING gives keys and defaults too',
  async ({ open, engine, ...context }) => {
    const orm = await open({
      dialect: new { mysql: MysqlDialect, sqlite: SqliteDialect }[engine]({ capabilities: { returning: false } }),
    });
    const statements = [];
    orm.on('beforeQuery', ({ sql }) => void statements.push(sql));
    await orm.run(() => insertsMany({ ...context, contractors: orm.repository(Contractor) }, 5));
    expect(statements.join()).not.toContain('RETURNING');
  },
  { engines: ['mysql', 'sqlite'] },
);

eachEngine('an UPDATE that finds no row is STALE_RECORD', async ({ contractors, bare }) => {
  const cy = await contractors.get(3);
  await bare('DELETE FROM contractor WHERE id = 3');
  cy.name = 'gone';
  expect((await failure(cy.save())).code).toBe('STALE_RECORD');
});

eachEngine('an UPDATE that matches its row, and changes nothing, is not stale', async ({ contractors, bare }) => {
  const cy = await contractors.get(3);
  await bare("UPDATE contractor SET name = 'same' WHERE id = 3");
  cy.name = 'same';
  await cy.save();
  expect(cy.changes()).toEqual({});
});

eachEngine('updates go in the order of their keys, however they were given', async ({ orm, tasks }) => {
  const all = await tasks.find({ orderBy: { id: 'desc' } });
  for (const task of all) task.hours = 99;
  const order = [];
  orm.on('beforeQuery', ({ params }) => void order.push(params.at(-1)));
  await tasks.save(all);
  expect(order).toEqual([1, 2, 3, 4]);
});

eachEngine('a changed key moves the row, and the record with it', async ({ contractors, lines }) => {
  const cy = await contractors.get(3);
  cy.id = 30;
  await cy.save();
  expect(await contractors.get(30)).toBe(cy);
  expect(await lines("SELECT id FROM contractor WHERE name = 'Cy'")).toEqual(['30']);
});

eachEngine('saveOne does not cascade', async ({ contractors, sent }) => {
  const ada = await contractors.get(1, { include: { company: true, projects: true } });
  ada.name = ada.company.name = ada.projects[0].title = 'edited';
  ada.projects.pop();
  expect(await sent(() => ada.saveOne())).toEqual(['UPDATE contractor name']);
  expect(await sent(() => ada.save())).toEqual([
    'BEGIN',
    'UPDATE project contractor_id',
    'UPDATE company name',
    'UPDATE project title',
    'COMMIT',
  ]);
});

eachEngine(
  'what a readOnly query gives is never written, and is not the scope’s',
  async ({ orm, contractors, sent }) => {
    const ada = await contractors.get(1, { readOnly: true, include: { company: true } });
    ada.name = ada.company.name = 'edited';
    expect((await failure(ada.save())).code).toBe('READ_ONLY');
    const cy = await contractors.get(3);
    cy.company = ada.company;
    expect(await sent(() => orm.saveAll())).toEqual(['UPDATE contractor company_id']);
    expect((await contractors.get(1)).name).toBe('Ada');
  },
);
