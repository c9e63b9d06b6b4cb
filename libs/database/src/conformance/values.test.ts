import fc from 'fast-check';
import { expect } from 'vitest';
import { conformanceSuite, type Context, drain, refused } from './test-support/suite';

const conforms = conformanceSuite();

function createOther({ db, pick }: Context) {
  const [moment, binary, json] = pick({
    postgres: ['timestamp(3)', 'bytea', 'jsonb'],
    mysql: ['datetime(3)', 'blob', 'json'],
    sqlite: ['datetime', 'blob', 'json'],
  });
  return db.execute(`CREATE TABLE other (id int PRIMARY KEY, big bigint, price decimal(12, 2), ratio double precision,
    body text, flag boolean, born date, clock time, moment ${moment}, bytes ${binary}, document ${json})`);
}

const ROW = {
  id: 1,
  big: 2n ** 53n + 1n,
  price: '49.60',
  ratio: 0.1 + 0.2,
  body: 'Zoë 👩‍👩‍👧 \\ \' " ?',
  flag: true,
  born: '2026-12-21',
  clock: '13:45:00',
  moment: new Date('2026-03-29T01:30:00.250Z'),
  bytes: Buffer.from([0, 255, 92, 39]),
  document: { a: [1, null, '👍'], b: { c: false } },
};

conforms('each type comes back as it went in, by every path', async (context) => {
  const { db } = context;
  await createOther(context);
  const nulls = { ...Object.fromEntries(Object.keys(ROW).map((name) => [name, null])), id: 3 };
  await db.insert('other', [ROW, nulls]);
  await db.execute(
    `INSERT INTO other VALUES (${Object.keys(ROW)
      .map((name) => `:${name}`)
      .join(', ')})`,
    { ...ROW, id: 2 },
  );
  const rows = [ROW, { ...ROW, id: 2 }, nulls];

  expect(await db.fetchAll('SELECT * FROM other ORDER BY id')).toEqual(rows);
  expect(await db.fetchAll('SELECT * FROM other WHERE id > ? ORDER BY id', [0])).toEqual(rows);
  expect(await drain(db.stream('SELECT * FROM other ORDER BY id'))).toEqual(rows);
  expect((await db.delete('other', { ...ROW, id: [1, 2] })).affectedRows).toBe(2);
});

conforms('what is stored is exact, and in UTC', async (context) => {
  const { db, bare, pick } = context;
  await createOther(context);
  await db.insert('other', { id: 1, big: ROW.big, price: 49.6, moment: new Date('2026-12-21T23:30:00Z') });
  const text = pick({ postgres: 'text', mysql: 'char', sqlite: 'text' });

  expect(await bare(`SELECT CAST(big AS ${text}) AS big, CAST(moment AS ${text}) AS moment FROM other`)).toEqual([
    { big: '9007199254740993', moment: expect.stringMatching(/^2026-12-21 23:30:00(\.000)?$/) },
  ]);
  expect(await db.fetchColumn('SELECT price FROM other')).toBe('49.60');
  expect(await db.fetchAll('SELECT id FROM other WHERE big = ?', [2n ** 53n])).toEqual([]);
  await refused(db.insert('other', { id: 2, big: 2 ** 53 + 2 }), 'INVALID_VALUE', 'bigint');
});

conforms('any value of any type makes the round trip', async (context) => {
  const { db } = context;
  await createOther(context);
  const text = fc.string({ unit: 'binary' }).map((string) => string.replaceAll('\0', ''));
  const moment = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const leaf = fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null));
  const values = fc.record({
    big: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((big) => (Number.isSafeInteger(Number(big)) ? Number(big) : big)),
    price: fc.integer().map((cents) => (cents / 100).toFixed(2)),
    ratio: fc.double({ noNaN: true, noDefaultInfinity: true }).map((ratio) => ratio + 0),
    body: text,
    flag: fc.boolean(),
    born: moment.map((date) => date.toISOString().slice(0, 10)),
    clock: moment.map((date) => date.toISOString().slice(11, 19)),
    moment,
    bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    document: fc.oneof(fc.array(leaf), fc.dictionary(text, leaf), fc.integer(), fc.boolean()),
  });

  const roundTrip = fc.asyncProperty(fc.array(values, { minLength: 1, maxLength: 20, size: 'max' }), async (batch) => {
    const rows = batch.map((row, id) => ({ id, ...row }));
    await db.transaction(async () => {
      await db.execute('DELETE FROM other');
      await db.insert('other', rows);
    });
    expect(await db.fetchAll('SELECT * FROM other ORDER BY id')).toEqual(rows);
    expect(await db.fetchAll('SELECT * FROM other WHERE id >= ? ORDER BY id', [0])).toEqual(rows);
  });
  await fc.assert(roundTrip, { seed: 20261221, numRuns: 25, endOnFailure: true });
});

conforms('a long decimal is kept whole, or refused', async ({ db, can }) => {
  await db.execute('CREATE TABLE other (value decimal(40, 10))');
  const value = '12345678901234567890.1234567891';

  if (can.exactDecimals) await db.insert('other', { value });
  else await refused(db.insert('other', { value }), 'INVALID_VALUE', 'digits');
  expect(await db.fetchColumn('SELECT value FROM other')).toBe(can.exactDecimals ? value : null);
});

conforms('NaN is kept or refused, and never becomes NULL', async ({ db, can }) => {
  await db.execute('CREATE TABLE other (value double precision)');

  if (can.engine === 'postgres') await db.insert('other', { value: NaN });
  else await refused(db.insert('other', { value: NaN }), 'INVALID_VALUE', 'NaN');
  expect(await db.fetchAll('SELECT value FROM other')).toEqual(can.engine === 'postgres' ? [{ value: NaN }] : []);
});

conforms('text for a JSON column is JSON already, and a document for a text column becomes it', async (context) => {
  await createOther(context);
  await context.db.insert('other', { id: 1, document: '{"a":1}', body: { b: [2] } });

  expect(await context.db.fetchOne('SELECT document, body FROM other')).toEqual({
    document: { a: 1 },
    body: '{"b":[2]}',
  });
  await refused(context.db.insert('other', { id: 2, body: new Set([1]) }), 'INVALID_VALUE', '"body"');
});

conforms('arrays keep their nulls, quotes and dimensions', { when: (can) => can.arrays }, async ({ db }) => {
  await db.execute('CREATE TABLE other (words text[], grid int[])');
  const word = fc.oneof(fc.constantFrom('NULL', '', '{', '"', '\\', ',', ' ', null), fc.string());
  const arrays = fc.record({ words: fc.array(word), grid: fc.array(fc.tuple(fc.integer(), fc.option(fc.integer()))) });
  const rows = fc.sample(arrays, { seed: 7, numRuns: 100 });

  await db.insert('other', rows);
  expect(await db.fetchAll('SELECT * FROM other')).toEqual(rows);
});

conforms(
  'dates that no Date can hold, and unknown types, write back unchanged',
  { options: { maxConnections: 1 } },
  async ({ db, bare, can, pick }) => {
    const [columns, values] = pick({
      postgres: ['a timestamptz, b date, c interval, d point', "'infinity', '-infinity', '1 day 02:00', '(1,2)'"],
      mysql: [
        'a datetime, b date, c bit(9), d point',
        "'0000-00-00 00:00:00', '2026-00-00', b'100000001', POINT(1, 2)",
      ],
      sqlite: ['a datetime, b date, c whatever, d', "'0000-00-00 00:00:00', '0000-00-00', 'text', x'00ff'"],
    });
    if (can.engine === 'mysql') await db.execute("SET sql_mode = 'STRICT_ALL_TABLES'");
    await db.execute(`CREATE TABLE other (${columns}); INSERT INTO other VALUES (${values})`);

    await db.insert('other', (await db.fetchOne('SELECT * FROM other'))!);
    await db.insert('other', (await db.fetchOne('SELECT * FROM other WHERE 1 = ?', [1]))!);
    const [first, ...copies] = await bare('SELECT * FROM other');
    expect(copies).toEqual([first, first]);
  },
);

conforms(
  "MySQL's own types read the same by either protocol, and can be searched for",
  { when: (can) => can.engine === 'mysql' },
  async ({ db, bare }) => {
    await db.execute(`CREATE TABLE other (founded year, never year, tags set('a', 'b', 'c'), bits bit(64), place point,
    most bigint unsigned, span time(3), ratio float)`);
    await bare("INSERT INTO other VALUES (2026, 0, 'c,a', ~0 - 1, POINT(0, 0), ~0, '-838:59:58.5', 0.1)");
    const exact = {
      founded: 2026,
      never: 0,
      tags: 'a,c',
      bits: Buffer.from('fffffffffffffffe', 'hex'),
      most: 2n ** 64n - 1n,
      span: '-838:59:58.5',
    };
    const row = { ...exact, place: Buffer.from('000000000101'.padEnd(50, '0'), 'hex'), ratio: 0.1 };
    await db.insert('other', row);

    expect(await db.fetchAll('SELECT * FROM other')).toEqual([row, row]);
    expect(await drain(db.stream('SELECT * FROM other WHERE 1 = ?', [1]))).toEqual([row, row]);
    expect((await db.delete('other', exact)).affectedRows).toBe(2);
  },
);

conforms('SQLite reads ISO text as a timestamp', { when: (can) => !can.server }, async ({ db }) => {
  await db.execute("CREATE TABLE other (a datetime); INSERT INTO other VALUES ('2026-12-21T13:45:00.5+01:00')");
  expect(await db.fetchColumn('SELECT a FROM other')).toEqual(new Date('2026-12-21T12:45:00.500Z'));
});

conforms(
  "without castOnHydrate, values are the engine's text",
  { options: { castOnHydrate: false } },
  async (context) => {
    const { db, pick } = context;
    await createOther(context);
    expect((await db.insert('item', {})).lastInsertId).toBe(1);
    await db.insert('other', { ...ROW, price: '49.65', body: null, document: [1] });
    const flag = pick({ postgres: 't', mysql: '1', sqlite: '1' });
    const row = ['1', '9007199254740993', '49.65', flag, '2026-03-29 01:30:00.25', '[1]', null];

    for (const params of [[], [1]]) {
      const text = `SELECT id, big, price, flag, moment, document, body FROM other WHERE id = ${params.length ? '?' : 1}`;
      const found = await db.fetchOne(text, params, { mode: 'num' });
      expect(found!.with(4, (found![4] as string).replace(/0+$/, ''))).toEqual(row);
    }
  },
);
