import { eachEngine, type EngineContext, onEngines } from '@tenon/testing';
import { expect } from 'vitest';
import { byName } from './test-support/descriptions';

async function shop({ db, bare }: EngineContext) {
  const id = { name: 'id', type: 'integer', primary: true, autoIncrement: true } as const;
  await db.schema.createTable('maker', { columns: [id] });
  await db.schema.createTable('item', {
    columns: [id, { name: 'maker', type: 'integer' }, { name: 'code', type: 'varchar', size: 5 }],
  });
  await bare("INSERT INTO maker VALUES (1); INSERT INTO item (maker, code) VALUES (1, '12345'), (1, '7')");
  return db.schema;
}

const toMaker = { name: 'made_by', columns: ['maker'], referencedTable: 'maker', referencedColumns: ['id'] };

eachEngine('columns are added, modified and dropped, and the rows stay', async (context) => {
  const schema = await shop(context);

  await schema.addColumn('item', { name: 'stock', type: 'integer', nullable: false, default: 3, after: 'id' });
  await schema.addColumn('item', { name: 'made', type: 'timestamp', default: { expression: 'CURRENT_TIMESTAMP' } });
  await schema.modifyColumn('item', { name: 'code', type: 'integer', nullable: false, default: 9 });
  await schema.modifyColumn('item', { name: 'id', type: 'bigint' });
  await schema.dropColumn('item', 'maker');
  await context.bare('INSERT INTO item (stock) VALUES (0)');

  expect(await context.db.fetchAll('SELECT id, code, stock FROM item WHERE made IS NOT NULL ORDER BY id')).toEqual([
    { id: 1, code: 12345, stock: 3 },
    { id: 2, code: 7, stock: 3 },
    { id: 3, code: 9, stock: 0 },
  ]);
  const order = context.engine === 'postgres' ? 'id code stock made' : 'id stock code made';
  expect((await schema.describeColumns('item')).map(({ name }) => name).join(' ')).toBe(order);
});

eachEngine('a change that the rows do not allow fails and changes nothing', async (context) => {
  const schema = await shop(context);
  await context.bare('INSERT INTO item (maker, code) VALUES (99, NULL)');
  const before = await schema.snapshot();

  await expect(schema.modifyColumn('item', { name: 'code', type: 'text', nullable: false })).rejects.toThrow();
  await expect(schema.addIndex('item', { columns: ['maker'], unique: true })).rejects.toMatchObject({
    code: 'UNIQUE_VIOLATION',
  });
  await expect(schema.addReference('item', toMaker)).rejects.toMatchObject({ code: 'FOREIGN_KEY_VIOLATION' });
  await expect(schema.addCheck('item', { expression: 'maker < 5' })).rejects.toMatchObject({ code: 'CHECK_VIOLATION' });

  expect(await schema.snapshot()).toEqual(before);
  expect(await context.bare('SELECT id FROM item')).toHaveLength(3);
});

onEngines(['postgres', 'mysql'], 'narrowing a column never cuts a value short', async (context) => {
  const schema = await shop(context);

  await expect(schema.modifyColumn('item', { name: 'code', type: 'varchar', size: 2 })).rejects.toThrow();

  expect(await context.bare('SELECT code FROM item WHERE id = 1')).toEqual([{ code: '12345' }]);
});

eachEngine('indexes, references and checks are added, modified and dropped', async (context) => {
  const schema = await shop(context);
  const { db } = context;

  await schema.addIndex('item', { name: 'by_code', columns: ['maker'] });
  await schema.modifyIndex('item', { name: 'by_code', columns: ['code'], unique: true });
  await schema.addReference('item', toMaker);
  await schema.addCheck('item', { name: 'positive', expression: "code <> '0'" });
  await expect(db.insert('item', { code: '7' })).rejects.toMatchObject({ code: 'UNIQUE_VIOLATION' });
  await expect(db.insert('item', { maker: 2 })).rejects.toMatchObject({ code: 'FOREIGN_KEY_VIOLATION' });
  await expect(db.insert('item', { code: '0' })).rejects.toMatchObject({ code: 'CHECK_VIOLATION' });
  await expect(schema.dropTable('maker')).rejects.toThrow();

  await schema.modifyReference('item', { ...toMaker, onDelete: 'set null' });
  expect(await schema.describeReferences('item')).toEqual([
    { ...toMaker, onDelete: 'SET NULL', onUpdate: 'NO ACTION' },
  ]);

  await schema.dropIndex('item', 'by_code');
  await schema.dropReference('item', 'made_by');
  await schema.dropCheck('item', 'positive');
  await db.insert('item', [
    { maker: 2, code: '7' },
    { maker: 2, code: '0' },
  ]);
  await expect(schema.dropIndex('item', 'by_code')).rejects.toThrow('has no index "by_code"');
});

eachEngine('dropping a column drops the keys and checks that use it, and no others', async (context) => {
  const schema = await shop(context);
  await schema.addReference('item', toMaker);
  await schema.addIndex('item', { columns: ['code', 'maker'], unique: true, constraint: true });
  await schema.addIndex('item', { name: 'by_code', columns: ['code'] });
  await schema.addCheck('item', { expression: 'maker > 0' });
  await schema.addCheck('item', { name: 'kept', expression: "code <> 'maker'" });

  await schema.dropColumn('item', 'maker');

  expect(await schema.describeTable('item')).toMatchObject({
    indexes: [{ name: 'by_code' }],
    references: [],
    checks: [{ name: 'kept' }],
  });
});

eachEngine(
  'a check declared with a column outlives a change to the column, and can be dropped',
  async ({ db, bare }) => {
    await bare('CREATE TABLE item (a int CHECK (a > 0))');

    await db.schema.modifyColumn('item', { name: 'a', type: 'bigint' });
    await expect(db.insert('item', { a: 0 })).rejects.toMatchObject({ code: 'CHECK_VIOLATION' });

    await db.schema.dropCheck('item', (await db.schema.describeChecks('item'))[0]!.name);
    await db.insert('item', { a: 0 });
  },
);

eachEngine('a key and its numbering can come and go', async ({ db: { schema }, bare }) => {
  await bare('CREATE TABLE item (id int NOT NULL, a int); INSERT INTO item VALUES (7, 1)');

  await schema.addPrimaryKey('item', ['id']);
  await schema.modifyColumn('item', { name: 'id', type: 'integer', autoIncrement: true });
  await bare('INSERT INTO item (a) VALUES (2)');
  expect(await bare('SELECT id FROM item ORDER BY id')).toEqual([{ id: 7 }, { id: 8 }]);

  await schema.modifyColumn('item', { name: 'id', type: 'integer', autoIncrement: false });
  expect(byName(await schema.describeColumns('item')).id).toMatchObject({ primary: true, autoIncrement: false });

  await schema.dropPrimaryKey('item');
  await schema.addColumn('item', { name: 'n', type: 'integer', primary: true, autoIncrement: true });
  expect((await schema.describeTable('item')).primaryKey).toEqual(['n']);
  expect(new Set((await bare('SELECT n FROM item')).map(({ n }) => n)).size).toBe(2);
});

eachEngine('an enum gains a member in one column alone', async ({ db, bare }) => {
  const state = { name: 'state', type: 'enum', values: ['a', 'b'], default: 'b' } as const;
  await db.schema.createTable('item', { columns: [state] });
  await db.schema.createTable('copy', await db.schema.describeTable('item'));
  await bare("INSERT INTO item VALUES ('a')");

  const [described] = await db.schema.describeColumns('item');
  await db.schema.modifyColumn('item', { ...described!, values: ['a', 'b', 'c'] });

  await bare("INSERT INTO item VALUES ('c')");
  expect(await bare('SELECT state FROM item ORDER BY state')).toEqual([{ state: 'a' }, { state: 'c' }]);
  await expect(bare("INSERT INTO copy VALUES ('c')")).rejects.toThrow();
});

eachEngine('views are created, modified and dropped', async (context) => {
  const schema = await shop(context);

  await schema.createView('codes', 'SELECT id, code FROM item;');
  await schema.modifyView('codes', { definition: 'SELECT code FROM item WHERE id = 2' });
  await expect(schema.modifyView('codes', 'SELECT nope FROM item')).rejects.toThrow();
  expect(await context.bare('SELECT * FROM codes')).toEqual([{ code: '7' }]);

  await schema.dropView('codes');
  await schema.dropView('codes', { ifExists: true });
  expect(await schema.listViews()).toEqual([]);
});

onEngines(['postgres', 'sqlite'], 'changes roll back with the transaction around them', async (context) => {
  const schema = await shop(context);
  const before = await schema.snapshot();

  const work = context.db.transaction(async () => {
    await schema.addReference('item', toMaker);
    await schema.dropColumn('item', 'code');
    throw new Error('undo');
  });

  await expect(work).rejects.toThrow('undo');
  expect(await schema.snapshot()).toEqual(before);
});
