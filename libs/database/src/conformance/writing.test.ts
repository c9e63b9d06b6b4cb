import { sql } from 'tenon-orm';
import { expect } from 'vitest';
import { conformanceSuite, named, refused } from './test-support/suite';

const conforms = conformanceSuite();

conforms('insert tells how many rows it wrote, and the key of the last', async ({ db, names, bare }) => {
  expect(await db.insert('item', { name: 'a', amount: undefined })).toEqual({ affectedRows: 1, lastInsertId: 1 });
  expect(await db.insert('item', named('b', 'c', 'd'))).toEqual({ affectedRows: 3, lastInsertId: 4 });
  expect(await db.insert('item', ['e', 1], ['name', 'amount'])).toEqual({ affectedRows: 1, lastInsertId: 5 });
  expect(await db.insert('item', [{}, { id: null, name: 'f' }])).toEqual({ affectedRows: 2, lastInsertId: 7 });
  expect(
    await db.insert('item', [
      { id: 20, name: 'g' },
      { name: 'h', id: 30 },
    ]),
  ).toEqual({ affectedRows: 2, lastInsertId: 30 });
  expect(await db.insert('item', [])).toEqual({ affectedRows: 0, lastInsertId: null });

  expect(await names()).toEqual(['a', 'b', 'c', 'd', 'e', null, 'f', 'g', 'h']);
  expect(await bare('SELECT amount FROM item WHERE id = 1')).toEqual([{ amount: 7 }]);
  await db.execute('CREATE TABLE other (code varchar(9) PRIMARY KEY)');
  expect(await db.insert('other', { code: 'x' })).toEqual({ affectedRows: 1, lastInsertId: null });
  for (const row of [null, 'a', new Map([['name', 'a']]), Promise.resolve({})])
    await refused(db.insert('item', row as never), 'INVALID_QUERY');
  await refused(db.insert('item', ['a'], ['name', 'amount']), 'INVALID_QUERY', '2 columns');
});

conforms(
  "the last key follows the server's step",
  { when: (can) => can.engine === 'mysql', options: { initCommand: 'SET auto_increment_increment = 5' } },
  async ({ db, bare }) => {
    const { lastInsertId } = await db.insert('item', named('a', 'b', 'c'));
    expect(await bare("SELECT id FROM item WHERE name = 'c'")).toEqual([{ id: lastInsertId }]);
  },
);

conforms('more rows than one statement takes are inserted all or not at all', async ({ db, can, bare }) => {
  await db.execute(
    `CREATE TABLE other (id int PRIMARY KEY, ${Array.from({ length: 40 }, (_, at) => `c${at} int`).join(', ')})`,
  );
  const filling = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`c${at}`, at]));
  const rows = Array.from({ length: Math.ceil(can.maxParameters / 40) }, (_, id) => ({ id, ...filling }));
  const count = async () => Number((await bare('SELECT COUNT(*) AS n FROM other'))[0]!.n);

  await refused(db.insert('other', [...rows, rows[0]!]), 'UNIQUE_VIOLATION');
  expect(await count()).toBe(0);
  expect((await db.insert('other', rows)).affectedRows).toBe(rows.length);
  expect(await count()).toBe(rows.length);
});

conforms(
  'more bytes than one packet takes are inserted',
  { when: (can) => can.engine === 'mysql' && can.returning },
  async ({ db }) => {
    await db.execute('CREATE TABLE other (body longtext) ENGINE = Aria');
    expect((await db.insert('other', Array(18).fill({ body: 'x'.repeat(1024 * 1024) }))).affectedRows).toBe(18);
  },
);

conforms(
  'a value that no packet holds is refused, and its transaction goes on',
  { when: (can) => can.engine === 'mysql' },
  async ({ db, names }) => {
    const limit = (await db.fetchColumn<number>('SELECT @@max_allowed_packet'))!;
    await db.transaction(async () => {
      await db.insert('item', { name: 'a' });
      await refused(
        db.fetchAll('SELECT LENGTH(?)', ['é'.repeat(limit / 2 + 1)]),
        'LIMIT_EXCEEDED',
        'max_allowed_packet',
      );
    });
    expect(await names()).toEqual(['a']);
  },
);

conforms('execute counts the rows matched, and runs a script', async ({ db, can, names }) => {
  const inserted = await db.execute(`INSERT INTO item (name) VALUES (?)${can.returning ? ' RETURNING id' : ''}`, ['a']);
  expect(inserted).toEqual({ affectedRows: 1, lastInsertId: 1 });
  expect(await db.execute('UPDATE item SET amount = amount')).toEqual({ affectedRows: 1, lastInsertId: null });
  expect(
    (await db.execute("INSERT INTO item (name) VALUES ('b;'); INSERT INTO item (name) VALUES ('c');")).affectedRows,
  ).toBe(2);
  expect(await db.execute('SELECT * FROM item')).toEqual({ affectedRows: 0, lastInsertId: null });
  expect(await names()).toEqual(['a', 'b;', 'c']);
});

conforms('update and delete take a where of every kind', async ({ db, bare, names }) => {
  await db.insert('item', [...named('a', 'b', 'c', 'd', 'e'), { name: null }]);
  const changed = async (work: Promise<{ affectedRows: number }>) => (await work).affectedRows;

  expect(await changed(db.update('item', { amount: 1 }, { name: 'a', amount: 7 }))).toBe(1);
  expect(await changed(db.update('item', { amount: 2 }, 'name = ?', ['b']))).toBe(1);
  expect(await changed(db.update('item', { amount: 3 }, 'id = :id', { id: '3' }, { bindTypes: { id: 'int' } }))).toBe(
    1,
  );
  expect(await changed(db.update('item', { amount: sql`amount + ${1}` }, sql`id > ${3}`))).toBe(3);
  expect((await bare('SELECT amount FROM item ORDER BY id')).map((row) => row.amount)).toEqual([1, 2, 3, 8, 8, 8]);

  expect(await changed(db.update('item', { amount: 0 }, { name: ['a', 'd', null], amount: 8 }))).toBe(2);
  expect(await changed(db.delete('item', { id: [] }))).toBe(0);
  expect(await changed(db.delete('item', { name: null }))).toBe(1);
  expect(await changed(db.delete('item', { id: [1, 2] }))).toBe(2);
  expect(await changed(db.delete('item', "name = 'c'"))).toBe(1);
  expect(await names()).toEqual(['d', 'e']);
});

conforms('no write reaches all rows unless the caller says so', async ({ db, names }) => {
  await db.insert('item', named('a', 'b'));

  for (const where of [{}, undefined, null, '', ' ', sql``, sql.join([])]) {
    await refused(db.delete('item', where as never), 'INVALID_QUERY', 'allRows');
    await refused(db.update('item', { name: null }, where as never), 'INVALID_QUERY', 'allRows');
  }
  for (const where of [{ id: undefined }, { name: { name: 1 } }, { name: true }, { id: '1 OR 1' }, [], 1]) {
    await refused(db.delete('item', where as never), 'INVALID_QUERY');
  }
  await refused(db.update('item', { name: undefined }, { id: 1 }), 'INVALID_QUERY', 'no column');
  expect((await db.delete('item', { name: 0 })).affectedRows).toBe(0);
  expect(await names()).toEqual(['a', 'b']);

  expect((await db.delete('item', {}, { allRows: true })).affectedRows).toBe(2);
});

conforms('any name is quoted', async ({ db }) => {
  const [table, column] = ['odd "`\' table; ?', 'select ? :a "`'];
  await db.execute(sql`CREATE TABLE ${sql.id(table)} (${sql.id(column)} int)`);

  await db.insert(table, { [column]: 1 });
  await db.update(table, { [column]: 2 }, { [column]: 1 });
  expect(await db.fetchAll(sql`SELECT * FROM ${sql.id(table)}`)).toEqual([{ [column]: 2 }]);
  expect((await db.delete(table, { [column]: 2 })).affectedRows).toBe(1);
  await refused(db.delete('item', { nmae: 'nmae' }), 'UNKNOWN_COLUMN');
  await refused(db.insert(['shop', 'item'] as never, {}), 'INVALID_QUERY', '{ schema }');
  await refused(db.insert(5 as never, {}), 'INVALID_QUERY', 'must be a string');
});

conforms(
  'a table in another schema is written by its own columns',
  { when: (can) => can.server },
  async ({ db, bare, scratch, pick }) => {
    const schema = `${scratch.name}_more`;
    await bare(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.item (code serial PRIMARY KEY, name json)`);
    try {
      await db.insert('item', { name: 'own' });
      expect(await db.insert('item', [{ name: [1] }, { name: [2] }], { schema })).toEqual({
        affectedRows: 2,
        lastInsertId: 2,
      });
      await db.update('item', { name: true }, { code: 1 }, { schema });
      await db.delete('item', 'code = ?', [2], { schema });
      expect(await db.fetchAll(`SELECT * FROM ${schema}.item`)).toEqual([{ code: 1, name: true }]);
    } finally {
      await bare(`DROP SCHEMA ${schema} ${pick({ postgres: 'CASCADE', mysql: '', sqlite: '' })}`);
    }
  },
);

conforms(
  'columns are looked up once, and again when another program has changed them',
  { when: (can) => can.connections },
  async ({ db, bare }) => {
    const lookUps: string[] = [];
    db.on('beforeQuery', (event) => void (event.source === 'introspection' && lookUps.push(event.sql)));
    await bare('CREATE TABLE other (value int)');

    await Promise.all([1, 2, 3].map((value) => db.insert('other', { value })));
    await db.insert('other', { value: 4 });
    expect(lookUps).toEqual([...new Set(lookUps)]);

    await bare('DROP TABLE other; CREATE TABLE other (value text)');
    await db.insert('other', { value: 'text' });
    expect(await bare('SELECT value FROM other')).toEqual([{ value: 'text' }]);
  },
);

conforms('a violation has a portable code and names its place, but no value', async ({ db, can }) => {
  await db.execute(`CREATE TABLE other (item_id int, label varchar(20) NOT NULL, size int,
    CONSTRAINT other_item FOREIGN KEY (item_id) REFERENCES item (id), CONSTRAINT positive CHECK (size > 0))`);
  await db.insert('item', named('s3cret', 'b'));
  const label = 's3cret';

  const errors = [
    await refused(db.insert('item', { name: 's3cret' }), 'UNIQUE_VIOLATION'),
    await refused(db.execute('UPDATE item SET name = ? WHERE id = 2', ['s3cret']), 'UNIQUE_VIOLATION'),
    await refused(db.insert('other', { label: null }), 'NOT_NULL_VIOLATION'),
    await refused(db.insert('other', { label, size: -1 }), 'CHECK_VIOLATION'),
    await refused(db.insert('other', { label, item_id: 99 }), 'FOREIGN_KEY_VIOLATION'),
  ];
  expect(errors).toMatchObject([
    { table: 'item' },
    { table: 'item' },
    { table: 'other', column: 'label' },
    { constraint: 'positive' },
    can.server ? { table: 'other', constraint: 'other_item', column: 'item_id' } : {},
  ]);
  expect(errors[0]!.column ?? errors[0]!.constraint).toBe('name');
  for (const { message, cause } of errors)
    expect([message.includes('s3cret'), cause]).toEqual([false, expect.any(Error)]);
});

conforms('other failures have portable codes too', async ({ db }) => {
  await refused(db.fetchAll('SELECT * FROM nowhere'), 'UNKNOWN_TABLE', 'nowhere');
  await refused(db.insert('nowhere', { a: 1 }), 'UNKNOWN_TABLE', 'nowhere');
  await refused(db.fetchAll('SELECT nmae FROM item'), 'UNKNOWN_COLUMN', 'nmae');
  await refused(db.fetchAll('SELEC 1'), 'INVALID_QUERY');
  await refused(db.insert('item', { amount: 'many' }), 'INVALID_VALUE', 'Column "amount" takes an integer');
  const error = await refused(db.execute('INSERT INTO item (id) VALUES (?)', ['s3cret']), 'INVALID_VALUE');
  expect(error.message).not.toContain('s3cret');
});

conforms(
  'however the server words its refusal, no bound value is in the message',
  { when: (can) => can.server },
  async ({ db, pick }) => {
    await db.execute('CREATE TABLE other (short varchar(3), small smallint, born date, document json)');
    const insert = (column: string, value: unknown): [string, unknown] => [
      `INSERT INTO other (${column}) VALUES (?)`,
      value,
    ];
    const long = `s3cret "it's"\n${'s3cret '.repeat(200)}`;
    const cases: [string, unknown][] = [
      ...['short', 'small', 'born', 'document'].flatMap((column) => [insert(column, 's3cret'), insert(column, long)]),
      insert('small', 73_737_373),
      insert('born', '7373-73-73'),
      ...pick<[string, unknown][]>({
        postgres: [
          ['SELECT ?::int[]', ['1', 's3cret']],
          ['SELECT ?::regclass', 'S3CRET'],
          ["SELECT to_date(?, 'YYYY')", 's3cret'],
          ['SELECT ?::tsquery', 's3cret & & b'],
          ['SELECT current_setting(?)', long],
        ],
        mysql: [
          ['UPDATE item SET amount = CAST(? AS signed)', long],
          ['SELECT ~0 + ?', 73_737_373],
          ['SET time_zone = ?', long],
        ],
        sqlite: [],
      }),
    ];
    await db.insert('item', {});

    for (const [text, value] of cases) {
      const error = await db.execute(text, [value]).catch((reason) => reason);
      expect([text, error.message]).toEqual([text, expect.not.stringMatching(/s3cr|7373/i)]);
      expect(error.code).toBeDefined();
    }
  },
);
