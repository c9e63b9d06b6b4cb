import { kernelOf } from '@tenon/orm';
import { Column, defineModel, Identity, Model, Primary, Table } from '@tenon/repository';
import { expect } from 'vitest';
import { agencyTests, Contractor } from '../../../model-core/src/test-support/agency';
import { failure } from '../../../model-core/src/test-support/model-tests';
import { definitionOf } from '../definition/definition';
import { belongsTo } from '../definition/relations';
import { interpreted } from './row-code';

const eachEngine = agencyTests();

function catalogReads(orm) {
  const reads = [];
  orm.on('beforeQuery', ({ source, sql }) => void (source === 'introspection' && reads.push(sql)));
  return reads;
}

eachEngine('metadata() describes the introspected model', async ({ tasks }) => {
  expect(await tasks.metadata()).toEqual({
    table: 'task',
    attributes: ['id', 'projectId', 'title', 'hours'],
    primaryKey: ['id'],
    nonPrimaryKey: ['projectId', 'title', 'hours'],
    notNull: ['id', 'projectId', 'title', 'hours'],
    dataTypes: { id: expect.stringContaining('int'), projectId: 'integer', title: 'varchar', hours: 'integer' },
    numeric: ['id', 'projectId', 'hours'],
    identity: 'id',
    bindTypes: { id: 'int', projectId: 'int', title: 'str', hours: 'int' },
    skippedOnInsert: [],
    skippedOnUpdate: [],
    defaults: { hours: 0 },
    allowEmpty: ['title'],
    columnMap: { id: 'id', project_id: 'projectId', title: 'title', hours: 'hours' },
  });
});

eachEngine('annotations need no catalog query, and undecorated properties are ordinary', async ({ orm, lines }) => {
  @Table('skill')
  class Craft extends Model {
    @Primary() @Identity() id: number;
    @Column({ type: 'varchar', length: 5, nullable: false, name: 'name' }) label: string;
    note = 'not stored';
  }
  const reads = catalogReads(orm);
  const crafts = orm.repository(Craft);
  const craft = await crafts.create({ label: 'glass' }).save();
  expect(await lines(`SELECT name FROM skill WHERE id = ${craft.id}`)).toEqual(['glass']);
  expect({ ...(await crafts.get(1)) }).toEqual({ id: 1, label: 'steel', note: 'not stored' });
  expect((await failure(craft.assign({ label: 'marble' }).save())).code).toBe('VALIDATION_FAILED');
  expect(reads).toEqual([]);
});

eachEngine(
  'a manual definition overrides annotations, and a strategy stands in for introspection',
  async ({ open }) => {
    const metadata = {
      columns: [
        { name: 'id', type: 'integer', primary: true },
        { name: 'title', type: 'varchar', size: 3 },
      ],
    };
    const orm = await open({
      metadata: { strategy: { describe: (_model, table) => (table === 'task' ? metadata : undefined) } },
    });
    const reads = catalogReads(orm);
    const projects = orm.repository(defineModel(class Project {}, { metadata, columns: { title: { type: 'text' } } }));
    expect((await projects.metadata()).dataTypes).toEqual({ id: 'integer', title: 'varchar' });
    expect({ ...(await orm.repository(class Task {}).get(4)) }).toEqual({ id: 4, title: 'dig' });
    expect(reads).toEqual([]);
  },
);

eachEngine('skipped fields are not written', async ({ orm, lines }) => {
  const tasks = orm.repository(
    defineModel(class Task extends Model {}, {
      columns: { hours: { skipOnInsert: true }, title: { skipOnUpdate: true } },
    }),
  );
  const task = await tasks.create({ projectId: 3, title: 'kept', hours: 5 }).save();
  expect(task.hours).toBe(0);
  await task.assign({ title: 'lost', hours: 6 }).save();
  expect(await lines('SELECT title, hours FROM task WHERE project_id = 3')).toEqual(['kept 6']);
});

eachEngine('a model that does not fit says why', async ({ orm }) => {
  const messageOf = async (model, options) => (await failure(orm.repository(model).find(options))).message;
  expect(await messageOf(class Contractr {})).toContain('Did you mean "contractor"?');
  const lost = defineModel(class Note {}, { relations: { by: belongsTo(() => Contractor) } });
  expect(await messageOf(lost, { include: { by: true } })).toContain('no foreign key to Contractor');
  expect(() => defineModel(class Note {}, { tabel: 'x' })).toThrow('Did you mean "table"?');
});

eachEngine(
  'a column that was dropped behind the cache is noticed, and the call goes through',
  async ({ orm, bare }) => {
    await bare('CREATE TABLE draft (id integer PRIMARY KEY, body text, extra text); INSERT INTO draft (id) VALUES (1)');
    const drafts = orm.repository(class Draft {});
    const draft = await drafts.get(1);
    await bare('ALTER TABLE draft DROP COLUMN extra');
    expect(await drafts.find()).toEqual([draft]);
    await drafts.save(Object.assign(draft, { body: 'still works' }));
    expect((await drafts.metadata()).attributes).toEqual(['id', 'body']);
  },
);

eachEngine(
  'the loops for a process without code generation agree with the compiled ones',
  async ({ orm, contractors }) => {
    const mapping = await kernelOf(orm).models.session().mapping(definitionOf(Contractor));
    const read = async () => (
      orm.clear(),
      [
        JSON.stringify(await contractors.find({ orderBy: 'id' })),
        await contractors.find({ plain: true, orderBy: 'id' }),
      ]
    );
    const compiled = await read();
    mapping.code = interpreted(mapping.definition, mapping.fields);
    expect(await read()).toEqual(compiled);
    const ada = await contractors.get(1);
    ada.meta.level++;
    await ada.save();
    expect((await read())[1][0].meta.level).toBe(2);
  },
);
