import { sql } from 'tenon-orm';
import { expect } from 'vitest';
import { conformanceSuite, drain, named, refused } from './test-support/suite';

const conforms = conformanceSuite();
const ALL = 'SELECT id, name FROM item ORDER BY id';

conforms('every call gives rows in every mode, and null when there is none', async ({ db }) => {
  expect(await db.fetchOne(ALL)).toBeNull();
  expect(await db.fetchColumn(ALL)).toBeNull();
  await db.insert('item', named('a', 'b'));

  const shapes = {
    assoc: { id: 1, name: 'a' },
    obj: { id: 1, name: 'a' },
    num: [1, 'a'],
    both: { id: 1, name: 'a', 0: 1, 1: 'a' },
  };
  for (const [mode, row] of Object.entries(shapes) as [keyof typeof shapes, unknown][]) {
    expect(await db.fetchOne(ALL, [], { mode })).toEqual(row);
    expect((await db.fetchAll(ALL, [], { mode }))[0]).toEqual(row);
    expect((await db.query(ALL, [], { mode })).fetch()).toEqual(row);
    expect((await drain(db.stream(ALL, [], { mode })))[0]).toEqual(row);
  }
  expect(await db.fetchColumn(ALL)).toBe(1);
  expect(await db.fetchOne('SELECT 1 AS __proto__')).toEqual(JSON.parse('{"__proto__":1}'));
  await refused(db.fetchAll(ALL, [], { mode: 'array' as never }), 'INVALID_QUERY', 'assoc, num');
  await refused(db.fetchAll(ALL, [], { timeOut: 5 } as never), 'INVALID_QUERY', 'Did you mean "timeout"');
});

conforms('a script gives the rows of the query at its end', async ({ db }) => {
  expect(await db.fetchAll(`INSERT INTO item (name) VALUES ('; SELECT'); ${ALL}; -- ;`)).toEqual([
    { id: 1, name: '; SELECT' },
  ]);
});

conforms('a result can be walked, rewound and reshaped', async ({ db }) => {
  expect(await db.query(ALL)).toMatchObject({ numRows: 0, columns: ['id', 'name'] });
  await db.insert('item', named('a', 'b', 'c'));
  const result = await db.query(ALL);

  expect(result.numRows).toBe(3);
  expect(result.fetch()).toEqual({ id: 1, name: 'a' });
  expect(result.fetchAll()).toHaveLength(2);
  expect(result.fetch()).toBeNull();
  expect(result.seek(2).setFetchMode('num').fetch()).toEqual([3, 'c']);
  expect([...result]).toHaveLength(3);
  expect(() => result.seek(4)).toThrow('0 to 3');
});

conforms('every style of placeholder binds its value', async ({ db }) => {
  const name = "'; DROP TABLE item; -- ? :x \\";
  await db.insert('item', [{ name }, { name: 'other' }]);
  const where = 'SELECT id FROM item WHERE name =';

  expect(await db.fetchAll(`${where} ?`, [name])).toEqual([{ id: 1 }]);
  for (const mark of [':name', ':name:', '{name}', '{name:str}']) {
    expect(await db.fetchAll(`${where} ${mark} AND name = ${mark}`, { name, unused: 1 })).toEqual([{ id: 1 }]);
  }
  expect(await db.fetchAll(sql`SELECT id FROM ${sql.id('item')} WHERE ${sql`name = ${name}`}`)).toEqual([{ id: 1 }]);
});

conforms('typed placeholders cast their values or refuse them', async ({ db }) => {
  await db.insert('item', named('a', 'b', 'c'));
  const one = (type: string, value: unknown) => db.fetchColumn(`SELECT {value:${type}}`, { value });

  expect(await db.fetchAll(`${ALL} LIMIT {n:int}`, { n: '2' })).toHaveLength(2);
  expect(await db.fetchAll(`${ALL} LIMIT ?`, ['2'], { bindTypes: ['int'] })).toHaveLength(2);
  expect(await db.fetchAll(`${ALL} LIMIT :n`, { n: '1' }, { bindTypes: { n: 'int' } })).toHaveLength(1);
  expect(await one('str', 12)).toBe('12');
  expect(await one('int', '9007199254740993')).toBe(9007199254740993n);
  expect(await one('double', '1.5')).toBe(1.5);
  expect(await db.fetchColumn('SELECT {n:double} / 2', { n: 1 })).toBe(0.5);
  expect(await db.fetchColumn('SELECT COUNT(*) FROM item WHERE {on:bool}', { on: 'false' })).toBe(0);
  expect(await one('blob', Buffer.from([0, 255]))).toEqual(Buffer.from([0, 255]));
  expect(await one('null', 'anything')).toBeNull();
  expect(await one('int', null)).toBeNull();
  expect(await db.fetchAll('SELECT id FROM item WHERE {n:int} IS NULL OR id = {n:int}', { n: null })).toHaveLength(3);

  const error = await refused(
    db.fetchAll(`${ALL} LIMIT {n:int}`, { n: 'abc' }),
    'INVALID_QUERY',
    '"n" takes an integer',
  );
  expect(error.message).not.toContain('abc');
  for (const [type, value] of [
    ['int', 1.5],
    ['int', ''],
    ['double', 'x'],
    ['bool', 'maybe'],
    ['str', {}],
    ['array-int', ['x']],
    ['array', 1],
  ]) {
    await refused(one(type as string, value), 'INVALID_QUERY', 'Parameter "value"');
  }
  await refused(one('itn', 1), 'INVALID_QUERY', 'Did you mean "int"');
});

conforms('without forceCasting, a value goes as it is', { options: { forceCasting: false } }, async ({ db }) => {
  expect(await db.fetchColumn('SELECT {n:int}', { n: 'abc' })).toBe('abc');
});

conforms('a list expands, and an empty one matches nothing', async ({ db }) => {
  await db.insert('item', named('a', 'b', '3'));
  const count = (where: string, params: object) =>
    db.fetchColumn(`SELECT COUNT(*) FROM item WHERE ${where}`, params as never);

  expect(await count('id IN ({ids:array-int})', { ids: ['1', 2] })).toBe(2);
  expect(await count('name IN ({names:array-str})', { names: ['a', 3] })).toBe(2);
  expect(await count('id IN ({ids:array}) AND id IN (:ids)', { ids: [1, 3] })).toBe(2);
  expect(await count('id IN (?) AND name <> ?', [[1, 2], 'a'])).toBe(1);
  for (const column of ['id', 'name']) {
    expect(await count(`${column} IN ({none:array})`, { none: [] })).toBe(0);
    expect(await count(`${column} NOT IN ( :none )`, { none: [] })).toBe(3);
  }
  expect(await db.fetchAll(sql`SELECT id FROM item WHERE id IN (${sql.list([2])})`)).toEqual([{ id: 2 }]);
});

conforms('nothing that only looks like a placeholder is touched', async ({ db, pick }) => {
  const [text, value] = pick({
    postgres: [String.raw`E'\':a?' || $q$ :a ? $q$ || (ARRAY['x'])[1:1]::text /* /* ? */ :a */`, "':a? :a ? {x}"],
    mysql: ["CONCAT('\\':a?', \":a ?\") # :a ?\n", "':a?:a ?"],
    sqlite: [String.raw`'\' || ':a?''{a}'`, "\\:a?'{a}"],
  });
  const name = pick({ postgres: '":a?"', mysql: '`:a?`', sqlite: '[:a?]' });

  for (const [mark, params] of [
    ['?', ['v']],
    [':v', { v: 'v' }],
  ] as const) {
    expect(await db.fetchOne(`SELECT ${text} AS ${name}, -- it's :a ?\n ${mark} AS v`, params)).toEqual({
      ':a?': value,
      v: 'v',
    });
  }
});

conforms(
  'arrays, casts and the JSON operators keep their marks',
  { when: (can) => can.arrays && can.builtIn },
  async ({ db }) => {
    expect(await db.fetchColumn(`SELECT '{"a":1}'::jsonb ? 'a'`)).toBe(true);
    expect(await db.fetchColumn('SELECT 2 = ANY({ids:array-int})', { ids: ['1', 2] })).toBe(true);
    await refused(db.fetchColumn('SELECT :a + :b', { a: 1, b: 2 }), 'INVALID_QUERY', '{n:int}');
    expect(await db.fetchColumn(`SELECT '{"a":1}'::jsonb ? :key`, { key: 'a' })).toBe(true);
    expect(await db.fetchColumn(`SELECT '{"a":1}'::jsonb ?? ? AND '{"a":1}'::jsonb ?| ?`, ['a', ['a']])).toBe(true);
    expect(await db.fetchColumn('SELECT ARRAY[CASE WHEN true THEN :n::int END, :n::int]', { n: 2 })).toEqual([2, 2]);
    expect(
      await db.fetchOne('SELECT $1::int[] AS a, $2::jsonb AS j', [
        [1, null],
        [1, 'x'],
      ]),
    ).toEqual({ a: [1, null], j: [1, 'x'] });
  },
);

conforms('a parameter that is missing, spare or unfit is an error that names it', async ({ db }) => {
  await refused(db.fetchAll('SELECT :total', { totl: 1 }), 'INVALID_QUERY', /"total" is missing.*"totl"/);
  await refused(db.fetchAll('SELECT :constructor', {}), 'INVALID_QUERY', '"constructor" is missing');
  await refused(db.fetchAll('SELECT ?, ?', [1]), 'INVALID_QUERY', 'Parameter 2 is missing');
  await refused(db.fetchAll('SELECT ?', [1, 2]), 'INVALID_QUERY', '1 placeholders for 2');
  await refused(db.fetchAll('SELECT ?', [new Date(NaN)]), 'INVALID_QUERY', 'Parameter 1');
  await refused(db.fetchAll(sql`SELECT ${undefined}`), 'INVALID_QUERY', 'Value 1');
  await refused(db.fetchAll(sql`SELECT 1`, { mode: 'num' }), 'INVALID_QUERY', 'To give options');
  await refused(db.fetchAll('SELECT ?', 5 as never), 'INVALID_QUERY', 'an array or an object');
});

conforms('a statement past a limit is refused before it is sent', async ({ db, can }) => {
  const ids = Array.from({ length: can.maxParameters }, (_, at) => at);
  expect(await db.fetchAll('SELECT id FROM item WHERE id IN (?)', [ids])).toEqual([]);
  const sent: string[] = [];
  db.on('beforeQuery', (event) => void sent.push(event.sql));

  await refused(db.fetchAll('SELECT id FROM item WHERE id IN (?) OR id = ?', [ids, 1]), 'LIMIT_EXCEEDED', 'parameters');
  await refused(db.execute(' '.repeat(64 * 1024 * 1024 + 1)), 'LIMIT_EXCEEDED', 'length');
  await refused(
    db.execute(Array.from({ length: 200 }).reduce<ReturnType<typeof sql>>((inner) => sql`${inner}`, sql`1`)),
    'LIMIT_EXCEEDED',
  );
  expect(sent).toEqual([]);
});

conforms('column names can be upper-cased', { options: { columnCase: 'upper' } }, async ({ db }) => {
  await db.insert('item', { name: 'a' });
  expect(await db.fetchAll(ALL)).toEqual([{ ID: 1, NAME: 'a' }]);
});

conforms('column names can be lower-cased', { options: { columnCase: 'lower' } }, async ({ db }) => {
  expect(await db.fetchOne(sql`SELECT 1 AS ${sql.id('MiXed')}`)).toEqual({ mixed: 1 });
});

conforms(
  'a prepared statement survives a change to its table, whoever makes it',
  { options: { maxConnections: 1 } },
  async ({ db, bare }) => {
    await db.insert('item', { name: 'a' });
    const read = () => db.fetchOne('SELECT * FROM item WHERE id = ?', [1]);
    await read();

    await bare('ALTER TABLE item ADD COLUMN extra int DEFAULT 5');
    expect(await read()).toEqual({ id: 1, name: 'a', amount: 7, extra: 5 });
    await bare('ALTER TABLE item RENAME COLUMN extra TO spare');
    expect(await read()).toEqual({ id: 1, name: 'a', amount: 7, spare: 5 });
    await db.execute('ALTER TABLE item DROP COLUMN amount');
    expect(await db.transaction(read)).toEqual({ id: 1, name: 'a', spare: 5 });
  },
);

for (const preparedStatements of [3, false] as const) {
  conforms(
    `with preparedStatements: ${preparedStatements}, the server holds no more than that`,
    { when: (can) => can.server && can.builtIn, options: { maxConnections: 1, preparedStatements } },
    async ({ db, can }) => {
      for (let n = 0; n < 20; n++) expect(await db.fetchColumn(`SELECT ${n} + {n:int}`, { n })).toBe(2 * n);
      const status = async (name: string) => Number((await db.fetchOne(`SHOW SESSION STATUS LIKE '${name}'`))!.Value);
      const held =
        can.engine === 'postgres'
          ? await db.fetchColumn('SELECT count(*) FROM pg_prepared_statements')
          : (await status('Com_stmt_prepare')) - (await status('Com_stmt_close'));
      expect(held).toBe(Number(preparedStatements));
    },
  );
}
