import { eachEngine, onEngines } from '@tenon/testing';
import { expect } from 'vitest';
import { anotherDatabase, byName, nameless } from './test-support/descriptions';
import { HARD_SCHEMAS } from './test-support/hard-schemas';

eachEngine('columns, keys and defaults are described in the same terms everywhere', async ({ db, bare, engine }) => {
  await bare(HARD_SCHEMAS[engine]);
  const table = await db.schema.describeTable('hard');

  expect(byName(table.columns)).toMatchObject({
    id: { type: 'integer', primary: true, autoIncrement: true, nullable: false, default: null },
    a: { default: -3, nullable: true, primary: false, autoIncrement: false },
    b: { default: "it's \\ 😀" },
    word: { type: 'varchar', size: 20, default: 'NULL' },
    nothing: { default: null },
    big: { type: 'bigint', default: '9007199254740993' },
    price: { type: 'decimal', size: 10, scale: 2, default: '0.00' },
    ratio: { type: 'double', default: 1.5 },
    flag: { type: 'boolean', default: false, nullable: false },
    doc: { type: 'json', default: '{"a": 1}' },
    raw: { type: 'binary', default: { expression: expect.stringMatching(/00ff/i) } },
    at: { type: 'timestamp', default: { expression: expect.stringMatching(/now|CURRENT_TIMESTAMP/) } },
    twice: { default: null, generated: { stored: true, expression: expect.stringContaining('* 2') } },
  });
  expect(table.references).toContainEqual(
    expect.objectContaining({
      columns: ['b', 'a'],
      referencedTable: 'a_parent',
      referencedColumns: ['b', 'a'],
      onDelete: 'CASCADE',
    }),
  );
  expect(table.checks.map((check) => check.expression)).toContainEqual(expect.stringMatching(/price.? >= \(?0/));
  expect(await db.schema.describeTable('a_parent')).toMatchObject({
    primaryKey: ['b', 'a'],
    indexes: [{ name: 'one_a', columns: ['a'], unique: true }],
  });
  expect(await db.schema.listTables()).toEqual(['a_parent', 'hard', 'log', ...(engine === 'postgres' ? ['note'] : [])]);
  expect((await db.schema.describeColumns('sad')).map((column) => column.type)).toEqual([
    'integer',
    expect.any(String),
  ]);
});

onEngines(['postgres'], 'enums, domains, arrays, identities and rich indexes are described', async ({ db, bare }) => {
  await bare(HARD_SCHEMAS.postgres);
  const { columns, indexes } = await db.schema.describeTable('hard');

  expect(byName(columns)).toMatchObject({
    id: { identity: 'always', sequence: { start: 100, increment: 5 } },
    moods: { type: 'array', nativeType: '"Mood"[]', element: { type: 'enum', values: ['sad', "it's ok", 'a\\b'] } },
    tags: { element: { type: 'varchar', size: 5 } },
    code: { type: 'varchar', nativeType: 'short_code', size: 8, nullable: false, default: 'x' },
    at: { withTimeZone: true, scale: 3 },
    during: { type: 'other', nativeType: 'tsrange' },
  });
  expect(byName(indexes)).toMatchObject({
    partial: { columns: ['a'], unique: true, where: 'flag', include: ['b'], nullsNotDistinct: true },
    inverted: { using: 'gin' },
    computed: {
      parts: [
        { expression: 'lower((word)::text)', operatorClass: 'text_pattern_ops' },
        { expression: 'a + 1', descending: true, nulls: 'last' },
        { column: 'word', collation: 'C' },
      ],
    },
  });
  expect(await db.schema.describeReferences('note')).toMatchObject([{ referencedTable: 'log' }]);
});

eachEngine('a description makes the same schema in another database', async ({ db, bare, engine }) => {
  await bare(HARD_SCHEMAS[engine]);
  const snapshot = await db.schema.snapshot();
  const { tables, views } = JSON.parse(JSON.stringify(snapshot)) as typeof snapshot;
  const { schema } = await anotherDatabase(engine);

  for (const table of tables) await schema.createTable(table.name, table);
  for (const view of views) await schema.createView(view.name, view);

  expect(await schema.snapshot()).toEqual(snapshot);
});

eachEngine('a description makes a copy beside the original', async ({ db: { schema }, bare, engine }) => {
  await bare(HARD_SCHEMAS[engine]);

  for (const table of (await schema.snapshot()).tables) {
    await schema.createTable(`${table.name}_copy`, table);
    expect(nameless(await schema.describeTable(`${table.name}_copy`), engine)).toEqual(nameless(table, engine));
    expect(await schema.describeTable(table.name)).toEqual(table);
  }
});

eachEngine('the columns alone keep the order of a composite key', async ({ db: { schema }, bare, engine }) => {
  await bare(HARD_SCHEMAS[engine]);

  await schema.createTable('copy', { columns: await schema.describeColumns('a_parent') });

  expect((await schema.describeTable('copy')).primaryKey).toEqual(['b', 'a']);
});

eachEngine('modifying each column to what it is changes nothing', async ({ db: { schema }, bare, engine }) => {
  await bare(HARD_SCHEMAS[engine]);
  const before = await schema.snapshot();

  for (const table of ['a_parent', 'hard']) {
    for (const column of await schema.describeColumns(table)) await schema.modifyColumn(table, column);
  }

  expect(await schema.snapshot()).toEqual(before);
});

eachEngine('a missing table is an error that suggests the nearest', async ({ db: { schema }, bare }) => {
  await bare('CREATE TABLE invoice (id int); CREATE VIEW recent AS SELECT id FROM invoice');

  await expect(schema.describeColumns('invoce')).rejects.toMatchObject({
    code: 'UNKNOWN_TABLE',
    message: expect.stringContaining('Did you mean "invoice"?'),
  });
  const asked = ['invoice', 'recent', 'invoic_', '%'];
  expect(await Promise.all(asked.map((name) => schema.tableExists(name)))).toEqual([true, false, false, false]);
  expect(await Promise.all(asked.map((name) => schema.viewExists(name)))).toEqual([false, true, false, false]);
});

onEngines(['mysql', 'sqlite'], 'a view over a table that is gone spoils no snapshot', async ({ db, bare }) => {
  await bare(
    'CREATE TABLE kept (id int); CREATE TABLE gone (id int); CREATE VIEW broken AS SELECT id FROM gone; DROP TABLE gone',
  );

  expect(await db.schema.snapshot()).toMatchObject({
    tables: [{ name: 'kept', columns: [{ name: 'id' }] }],
    views: [{ name: 'broken', columns: [] }],
  });
});
