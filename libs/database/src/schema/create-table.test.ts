import { type ColumnDefinition, sql, type TableDefinition } from '@tenon/dialect';
import { databaseForTest, eachEngine, ENGINES, hasEngine, isMariadb, onEngines } from '@tenon/testing';
import { expect } from 'vitest';
import { anotherDatabase, byName } from './test-support/descriptions';

const id: ColumnDefinition = { name: 'id', type: 'integer', primary: true, autoIncrement: true };

eachEngine(
  'a portable definition gives the same columns and defaults on every engine',
  async ({ db, bare, engine }) => {
    const columns: ColumnDefinition[] = [
      id,
      { name: 'title', type: 'varchar', size: 40, nullable: false, default: "it's \\ ? :x 😀" },
      { name: 'body', type: 'text', default: '' },
      { name: 'price', type: 'decimal', size: 8, scale: 2, default: '-1.50' },
      { name: 'big', type: 'bigint', default: '9007199254740993' },
      { name: 'small', type: 'smallint', default: 0 },
      { name: 'ratio', type: 'double', default: 0.25 },
      { name: 'paid', type: 'boolean', default: true },
      { name: 'state', type: 'enum', values: ['new', "won't"], default: 'new' },
      { name: 'day', type: 'date', default: '2026-01-02' },
      { name: 'hour', type: 'time', default: '13:45:00' },
      { name: 'token', ...(engine === 'mysql' && !isMariadb ? { type: 'char', size: 36 } : { type: 'uuid' }) },
    ];
    const at = new Date('2026-01-02T03:04:05.678Z');
    await db.schema.createTable('item', {
      columns: [
        ...columns,
        { name: 'doc', type: 'json', default: { a: [1] } },
        { name: 'raw', type: 'binary', default: Buffer.from([0, 255]) },
        { name: 'at', type: 'timestamp', default: at },
        { name: 'made', type: 'timestamp', default: sql`CURRENT_TIMESTAMP` },
        { name: 'next', type: 'integer', generated: { expression: sql`${sql.id('small')} + 1` }, after: 'id' },
      ],
      options: { autoIncrement: 50 },
    });
    await db.insert('item', { token: null });

    const described = await db.schema.describeColumns('item');
    expect(byName(described)).toMatchObject(byName(columns));
    expect(described[1]!.name).toBe('next');
    expect(await db.fetchOne('SELECT * FROM item')).toMatchObject({
      ...{ id: 50, title: "it's \\ ? :x 😀", price: '-1.50', big: 9007199254740993n, paid: true, next: 1 },
      ...{ doc: { a: [1] }, raw: Buffer.from([0, 255]), at, made: expect.any(Date) },
    });
    await expect(bare("INSERT INTO item (state) VALUES ('old')")).rejects.toThrow();
  },
);

eachEngine(
  'names with quotes, spaces, dots, keywords and other scripts are taken as they are',
  async ({ db: { schema } }) => {
    const names = [
      'select',
      'two words',
      'a.b',
      'q"u`o\'te]',
      'größe 名',
      'what? :x $1',
      'back\\slash',
      '__proto__',
      'CHECK',
    ];

    for (const name of names) {
      await schema.createTable(name, {
        columns: [
          { ...id, name },
          { name: `${name}2`, type: 'integer' },
        ],
        indexes: [{ name: `${name} i`, columns: [`${name}2`], unique: true }],
        references: [{ name: `${name} r`, columns: [`${name}2`], referencedTable: name, referencedColumns: [name] }],
      });
      await schema.modifyColumn(name, { name: `${name}2`, type: 'integer', default: 1 });

      expect(await schema.describeTable(name)).toMatchObject({
        primaryKey: [name],
        columns: [
          { name, autoIncrement: true },
          { name: `${name}2`, default: 1 },
        ],
        indexes: [{ name: `${name} i`, columns: [`${name}2`] }],
        references: [{ name: `${name} r`, columns: [`${name}2`], referencedTable: name, referencedColumns: [name] }],
      });
    }
    expect(await schema.listTables()).toEqual(names.toSorted());
  },
);

eachEngine('an edited type or size wins over the native type beside it', async ({ db: { schema }, bare }) => {
  await bare('CREATE TABLE item (a varchar(5), b int, c decimal(6,2), d varchar(5))');
  const edits = [{ size: 50 }, { type: 'bigint' }, { scale: 4 }, { type: 'text' }] as const;

  const columns = (await schema.describeColumns('item')).map((column, at) => ({ ...column, ...edits[at] }));
  await schema.createTable('edited', { columns });

  expect(await schema.describeColumns('edited')).toMatchObject(edits);
});

eachEngine('a copy counts on its own', async ({ db, bare }) => {
  await db.schema.createTable('item', { columns: [id, { name: 'a', type: 'integer' }] });
  await bare('INSERT INTO item (a) VALUES (1), (2)');

  await db.schema.createTable('copy', await db.schema.describeTable('item'));
  await db.schema.dropTable('item');
  await bare('INSERT INTO copy (a) VALUES (3)');

  expect(await bare('SELECT id FROM copy')).toEqual([{ id: 1 }]);
});

eachEngine('a faulty definition is refused with its cause, and leaves nothing behind', async ({ db: { schema } }) => {
  const faults: [unknown, string][] = [
    [undefined, 'must be an object'],
    [{ columns: [] }, 'at least one column'],
    [{ columns: [id], indices: [] }, 'Did you mean "indexes"?'],
    [{ columns: [{ name: 'a', type: 'varchr' }] }, 'Did you mean "varchar"?'],
    [{ columns: [{ name: 'a' }] }, 'needs a type'],
    [{ columns: [{ name: 'a', type: 'varchar', size: '1); DROP' }] }, 'must be a whole number'],
    [{ columns: [{ name: 'a', type: 'text', nulable: true }] }, 'Did you mean "nullable"?'],
    [{ columns: [{ name: 'a', type: 'enum' }] }, 'needs values'],
    [{ columns: [{ name: 'a', type: 'text', autoIncrement: true }] }, 'only an integer column'],
    [{ columns: [{ name: 'a', type: 'integer', default: sql`${1}` }] }, 'cannot hold bound values'],
    [{ columns: [id, id] }, 'two columns named "id"'],
    [{ columns: [id], primaryKey: ['idd'] }, 'has no column "idd"'],
    [{ columns: [id], indexes: [{ columns: ['nope'] }] }, 'has no column "nope"'],
    [
      {
        columns: [id],
        references: [{ columns: ['id'], referencedTable: 'item', referencedColumns: ['id'], onDelete: 'drop' }],
      },
      'one of NO ACTION',
    ],
    [{ columns: [id], indexes: [{ parts: [{ expression: 'nope + 1' }] }] }, ''],
  ];

  for (const [definition, cause] of faults) {
    await expect(schema.createTable('item', definition as TableDefinition)).rejects.toMatchObject({
      name: 'TenonError',
      message: expect.stringContaining(cause),
    });
  }
  expect(await schema.listTables()).toEqual([]);
});

eachEngine('ifNotExists and ifExists make a call safe to repeat', async ({ db: { schema } }) => {
  await schema.createTable('item', { columns: [id] });
  await expect(schema.createTable('item', { columns: [id] })).rejects.toThrow(/exists/);
  await schema.createTable('item', { columns: [id] }, { ifNotExists: true });

  await schema.dropTable('item');
  await expect(schema.dropTable('item')).rejects.toMatchObject({ code: 'UNKNOWN_TABLE' });
  await schema.dropTable('item', { ifExists: true });
});

eachEngine('every call can act on another schema', async ({ db, engine }) => {
  const schema = engine === 'mysql' ? (await databaseForTest(engine)).name : 'Far away';
  if (engine !== 'mysql')
    await db.execute(engine === 'postgres' ? 'CREATE SCHEMA "Far away"' : `ATTACH ':memory:' AS "Far away"`);
  const state = { name: 'state', type: 'enum', values: ['a', 'b'], default: 'a' } as const;

  await db.schema.createTable(
    'item',
    { columns: [id, state], indexes: [{ name: 'by_state', columns: ['state'] }] },
    { schema },
  );
  await db.schema.addColumn('item', { name: 'up', type: 'integer' }, { schema });
  await db.schema.addReference(
    'item',
    { columns: ['up'], referencedTable: 'item', referencedColumns: ['id'] },
    { schema },
  );
  await db.schema.modifyColumn('item', { ...state, values: ['a', 'b', 'c'] }, { schema });
  await db.schema.dropIndex('item', 'by_state', { schema });

  const { columns, references } = await db.schema.describeTable('item', { schema });
  expect(columns).toMatchObject([{ name: 'id' }, { values: ['a', 'b', 'c'], default: 'a' }, { name: 'up' }]);
  expect(references).toEqual([expect.not.objectContaining({ referencedSchema: schema })]);
  expect([await db.schema.listTables(), await db.schema.listTables(schema)]).toEqual([[], ['item']]);
});

onEngines(['mysql'], 'what the engine cannot express is refused, not left out', async ({ db: { schema } }) => {
  const indexes = [{ columns: ['id'], unique: true, where: 'id > 0' }];

  await expect(schema.createTable('item', { columns: [id], indexes })).rejects.toMatchObject({ code: 'UNSUPPORTED' });
});

eachEngine('defaults and checks mean the same in a copy on another engine', async ({ db, engine }) => {
  await db.schema.createTable('item', {
    columns: [
      { name: 'Size', type: 'varchar', size: 5, default: 'a\\b' },
      { name: 'raw', type: 'binary', size: 2, default: Buffer.from([1, 255]) },
      { name: 'made', type: 'timestamp', default: sql`CURRENT_TIMESTAMP` },
    ],
    checks: [{ expression: sql`${sql.id('Size')} NOT IN ('s', 'it''s')` }],
  });
  const table = await db.schema.describeTable('item');

  for (const other of ENGINES.filter((name) => name !== engine && hasEngine(name))) {
    const foreign = await anotherDatabase(other);
    await foreign.schema.createTable('item', table);
    await foreign.execute('INSERT INTO item (made) VALUES (NULL)');
    await foreign.insert('item', { Size: 'm' });

    await expect(foreign.insert('item', { Size: "it's" })).rejects.toMatchObject({ code: 'CHECK_VIOLATION' });
    expect(await foreign.fetchAll('SELECT * FROM item ORDER BY made IS NULL')).toEqual([
      { Size: 'm', raw: Buffer.from([1, 255]), made: expect.any(Date) },
      { Size: 'a\\b', raw: Buffer.from([1, 255]), made: null },
    ]);
  }
});
