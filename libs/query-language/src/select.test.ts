import { sql } from '@tenon/dialect';
import { expect } from 'vitest';
import { AGENCY, Company, Contractor, ids } from '../../model-core/src/test-support/agency';
import { failure, modelTests } from '../../model-core/src/test-support/model-tests';

const it = modelTests(AGENCY);

it('SELECT * gives the records of the scope, with their edits', async ({ orm, contractors }) => {
  const ada = await contractors.get(1);
  ada.name = 'edited';

  for (const text of [
    'SELECT * FROM Contractor',
    'SELECT c FROM Contractor c',
    'SELECT c.* FROM Company o JOIN o.contractors c',
  ]) {
    const records = await orm.query(`${text} ORDER BY 1`);
    expect(records[0]).toBe(ada);
    expect(records[1]).toBeInstanceOf(Contractor);
  }
  const united = await orm.query(
    'SELECT * FROM Contractor WHERE id = 3 UNION ALL SELECT * FROM Contractor WHERE id = 1 ORDER BY id',
  );
  expect(united[0]).toBe(ada);
  expect(ada.name).toBe('edited');
  expect((await orm.query('SELECT * FROM Contractor WHERE id = 1', [], { plain: true }))[0].name).toBe('Ada');
});

it('several aliases give a record under each, or null where an outer join found none', async ({ orm, companies }) => {
  const rows = await orm.query('SELECT c, o AS employer, c.name FROM Contractor c LEFT JOIN c.company o ORDER BY c.id');

  expect(rows.map(({ c, employer, name }) => [c.id, employer && employer.name, name])).toEqual([
    [1, 'Acme', 'Ada'],
    [2, 'Acme', 'Bo'],
    [3, null, 'Cy'],
  ]);
  expect(rows[1].employer).toBeInstanceOf(Company);
  expect(rows[1].employer).toBe(await companies.get(1));
});

it('other selections are decoded by type, and keyed by alias, field or function', async ({ orm }) => {
  const fields = 'rate, meta, seenAt AS seen, born, rate > 1 AS __proto__, MAX(seenAt) OVER (), id + 1';
  const [row] = await orm.query(`SELECT ${fields} FROM (SELECT * FROM Contractor) c WHERE id = 1`);

  const seen = new Date('2026-01-02T03:04:05Z');
  expect(Object.entries(row)).toEqual([
    ['rate', '4.00'],
    ['meta', { tags: ['a'], level: 1 }],
    ['seen', seen],
    ['born', '1990-05-06'],
    ['__proto__', true],
    ['max', seen],
    ['column7', 2],
  ]);
});

it('expressions have the same value and type on every engine', async ({ orm }) => {
  const answers = {
    '7 / 2': 3,
    '-7 / 2': -3,
    '7 % 4': 3,
    '7 / 2.0': '3.5000',
    'rate / 3': '1.333333',
    'rate * 1.1 + 0.2': '4.600',
    '0.1 + 0.2 = 0.3': true,
    'id / 0': null,
    '-rate': '-4.00',
    '2 + 3 * 4 - (1 - 2) - -1': 16,
    '1e3': 1000,
    "name || '''s ' || id": "Ada's 1",
    'CONCAT(name, NULL)': null,
    "LENGTH('żółw')": 4,
    "INSTR(name, 'da')": 2,
    'SUBSTR(name, id + 1)': 'da',
    "REPLACE(TRIM(' a-b '), '-', '\\')": 'a\\b',
    'ROUND(rate / 3, 1)': '1.3',
    'ROUND(SQRT(2), 3)': 1.414,
    'POWER(2, 10)': 1024,
    'FLOOR(-1.5) + CEIL(1.2) + ABS(-3) + MOD(7, 4)': 6,
    'CAST(2.5 AS integer)': 3,
    "CAST('12' AS int) + 1": 13,
    'CAST(id AS decimal(5, 2))': '1.00',
    'CAST(id AS double precision) / 4': 0.25,
    'CAST(name AS varchar(2))': 'Ad',
    'CAST(id AS text)': '1',
    'CAST(id AS boolean)': true,
    'CAST(seenAt AS time)': '03:04:05',
    'CAST(born AS timestamp)': new Date('1990-05-06'),
    'DATE(seenAt)': '2026-01-02',
    'DAY(born) * 10000 + HOUR(seenAt) * 100 + MINUTE(seenAt) * 10 + SECOND(seenAt)': 60_345,
    'born < CURRENT_DATE AND seenAt <> NOW()': true,
    "CASE status WHEN 'gone' THEN 0 WHEN 'active' THEN rate END": '4.00',
    "NULLIF(name, 'Ada')": null,
    '(photo = NULL) IS NOT TRUE': true,
    'NOT id = 2 AND id NOT BETWEEN 2 AND 3 OR FALSE': true,
    [`meta = '{"level": 1, "tags": ["a"]}'`]: true,
    '(SELECT AVG(hours) FROM Task WHERE id < 4)': expect.closeTo(16 / 3, 8),
    '(SELECT AVG(rate) FROM Contractor)': '8.250000',
    '(SELECT SUM(hours > 4) FROM Task)': 3,
    '(SELECT MAX(hours > 4) AND NOT MIN(hours > 4) FROM Task)': true,
    '(SELECT SUM(hours) / 2 FROM Task)': 14,
  };

  const found = {};
  for (const term of Object.keys(answers))
    found[term] = await orm
      .query(`SELECT ${term} AS answer FROM Contractor WHERE id = 1`)
      .then(([row]) => row.answer, String);

  expect(found).toEqual(answers);
});

it('every form of placeholder binds, and a value keeps or takes a type', async ({ orm }) => {
  const find = async (where, params?) =>
    ids(await orm.query(`SELECT id FROM Contractor WHERE ${where} ORDER BY id`, params));
  const hostile = "x' OR '1'='1";

  expect(await find('id = ? OR name = ?', ['2', hostile])).toEqual([2]);
  expect(await find('id = $2 OR id = $1 + $2', [2, 1])).toEqual([1, 3]);
  expect(await find('id IN (:a, :b:, {c}, {d:int})', { a: 1, b: 9, c: 2 ** 40, d: '3' })).toEqual([1, 3]);
  expect(await find('id IN ({ids:array-int}) AND id NOT IN :none', { ids: ['1', '2'], none: [] })).toEqual([1, 2]);
  expect(await find('id IN (?)', [Array.from({ length: 100_000 }, (_, at) => at + 3)])).toEqual([3]);
  expect(await find(':name IS NULL OR name = :name', { name: 'Bo' })).toEqual([2]);
  expect(await find(':name IS NULL OR name = :name', { name: null })).toEqual([1, 2, 3]);
  expect(await find("id > ? AND name <> '?' -- or :this?\n /* {that} */", [1.5])).toEqual([2, 3]);
  expect(
    ids(await orm.query(sql`SELECT ${sql.id('id')} FROM Contractor WHERE id IN (${sql.list([1, 2])}) AND rate > ${5}`)),
  ).toEqual([2]);
  const values = {
    a: 1,
    b: 1.5,
    c: 'x',
    d: true,
    e: new Date(1234),
    f: null,
    g: 2n ** 60n,
    h: Buffer.from('hi'),
    i: { x: 1 },
  };
  expect(await orm.query(`SELECT ${Object.keys(values).map((key) => `:${key} ${key}`)}`, values)).toEqual([values]);
});

it('parts of a union keep their own order and limit, and INTERSECT binds tighter', async ({ orm }) => {
  const ends =
    '(SELECT id FROM Task ORDER BY hours LIMIT 1) UNION ALL (SELECT id FROM Task ORDER BY hours DESC LIMIT 1)';
  expect(ids(await orm.query(`${ends} ORDER BY id DESC`))).toEqual([4, 1]);
  expect(ids(await orm.query('SELECT 1 AS id UNION SELECT 2 INTERSECT SELECT 3'))).toEqual([1]);
  expect(ids(await orm.query('SELECT id FROM Task UNION SELECT NULL ORDER BY id NULLS LAST LIMIT 3, 5'))).toEqual([
    4,
    null,
  ]);
  expect(ids(await orm.query('SELECT id FROM Task ORDER BY id OFFSET 3'))).toEqual([4]);
});

it('a join finds its relation in either direction, and asks where there is none', async ({ orm }) => {
  expect(await orm.query('SELECT title FROM Note JOIN Task')).toEqual([{ title: 'survey' }]);
  expect((await failure(orm.query('SELECT 1 FROM Note JOIN Skill'))).message).toMatch(/No relation leads to Skill/);
});

it(
  'FOR UPDATE holds the rows until the transaction ends',
  async ({ orm, bare }) => {
    const text = 'SELECT * FROM Task WHERE id = 1 FOR UPDATE';
    expect((await failure(orm.query(text))).message).toMatch(/Read inside db.transaction/);

    await orm.db.transaction(async () => {
      await orm.query(text);
      expect(ids(await bare('SELECT id FROM task WHERE id < 3 FOR UPDATE SKIP LOCKED'))).toEqual([2]);
    });
  },
  { engines: ['postgres', 'mysql'] },
);

it(
  'a mistake is shown at its place, with the nearest name, and nothing is sent',
  async ({ orm, sent }) => {
    expect(await failure(orm.query('SELECT c.id,\n\tc.nmae\nFROM Contractor c'))).toMatchObject({
      code: 'INVALID_QUERY',
      message: 'Contractor has no field "nmae". Did you mean "name"? At line 2, column 2:\n   c.nmae\n   ^',
    });
    const mistakes: [string, RegExp, object?][] = [
      ['SELECT * FROM Contracter', /Did you mean "Contractor"\? At line 1, column 15/],
      ['SELECT * FROM contractor_skill', /There is no model/],
      ['SELECT seen_at FROM Contractor', /Did you mean "seenAt"/],
      ['SELECT * FROM Contractor c JOIN c.skils s', /no relation "skils". Did you mean "skills"/],
      ['SELECT company.name FROM Contractor', /It is a relation/],
      ['SELECT Task.id FROM Task t', /goes by "t"/],
      ['SELECT id FROM Task t JOIN t.project p', /could be t.id or p.id/],
      ['SELECT t.id, p.id FROM Task t JOIN t.project p', /"id" is selected twice.*column 14/],
      ['SELECT 1 FROM Task, Task', /Two sources/],
      ['SELECT pg_sleep(1)', /neither portable nor registered/],
      ['SELECT LOWR(title) FROM Task', /Did you mean "LOWER"/],
      ['SELECT LOWER(title, 1) FROM Task', /takes 1 argument, not 2/],
      ['SELECT RANK() FROM Task', /needs OVER/],
      ['SELECT title + 1 FROM Task', /Task.title is of type varchar/],
      ['SELECT (SELECT id, title FROM Task)', /must select one value/],
      ['SELECT id FROM Task ORDER BY 2', /from 1 to 1/],
      ['SELECT id FROM Task LIMIT -1', /limit must be a whole number/],
      ['SELECT id FROM Task WHERE id = :idd', /"idd" is missing.*Did you mean "id"/, { id: 1 }],
      ['SELECT id FROM Task WHERE id = :id', /Parameter "id" takes a number/, { id: 'secret' }],
      ['SELECT id FROM Task WHERE title = ?', /Parameter 1 takes a string, not a plain object/, [{ ne: 1 }]],
      ['SELECT id FROM Task WHERE id = ?', /1 placeholders for 2 parameters/, [1, 2]],
      ['SELECT id FROM Task WHERE id = ?', /in an array for \?/, { id: 1 }],
    ];

    const statements = await sent(async () => {
      for (const [text, message, params] of mistakes) {
        const error = await failure(orm.query(text, params));
        expect(error, text).toMatchObject({ code: 'INVALID_QUERY', message: expect.stringMatching(message) });
        expect(error.message).not.toContain('secret');
      }
    });
    expect(statements).toEqual([]);
  },
  { engines: ['sqlite'] },
);

it('a registered function may reorder and repeat its arguments, which stay bound', async ({ orm, tasks }) => {
  orm.db.dialect.registerFunction('within', ([low, high, x]) => `${x} >= ${low} AND ${x} <= ${high}`, {
    returns: 'boolean',
  });

  expect(await orm.query('SELECT WITHIN(?, ?, hours + ?) AS ok FROM Task ORDER BY id', [5, 9, 1])).toEqual(
    [false, true, true, false].map((ok) => ({ ok })),
  );
  expect(
    await tasks
      .query()
      .where((q) => q.call('within', q.value(4), q.value(5), 'hours').not())
      .count(),
  ).toBe(3);
  expect((await failure(orm.query('SELECT within(1, 2)'))).message).toMatch(/needs more arguments than 2/);
});

it(
  'a short text that stands for an endless statement is refused',
  async ({ orm }) => {
    let text = 'SELECT 1';
    for (let level = 0; level < 30; level++) text = `SELECT (${text}) AS n FROM Task ORDER BY n + n + n`;

    expect((await failure(orm.query(text))).code).toBe('LIMIT_EXCEEDED');
  },
  { engines: ['sqlite', 'postgres'] },
);

it(
  'a text that is as deep as it may be runs, and one that is too wide is refused',
  async ({ orm }) => {
    for (const opening of ['ABS(', '(SELECT '])
      expect(await orm.query(`SELECT ${opening.repeat(128)}1${')'.repeat(128)} AS n`)).toEqual([{ n: 1 }]);

    expect((await failure(orm.query(`SELECT ${'*, '.repeat(50_000)} 1 FROM Task`))).code).toBe('LIMIT_EXCEEDED');
    expect((await failure(orm.query(`SELECT 1 FROM Task${', Task'.repeat(61)}`))).code).toBe('LIMIT_EXCEEDED');
  },
  { engines: ['postgres'] },
);

class Post {}

modelTests({
  schema: 'CREATE TABLE post (id ID, title varchar(80), FULLTEXT (title)) ENGINE = InnoDB',
  rows: "INSERT INTO post VALUES (1, 'Mortise and tenon joints'), (2, 'Dovetail joints'), (3, 'Sharpening chisels');",
  models: { posts: Post },
})(
  'MATCH_AGAINST, once registered, searches a FULLTEXT index',
  async ({ orm }) => {
    const text = 'SELECT * FROM Post WHERE MATCH_AGAINST(title, :pattern:) ORDER BY id';
    expect((await failure(orm.query(text, { pattern: 'joints' }))).message).toMatch(/neither portable nor registered/);

    orm.db.dialect.registerFunction('MATCH_AGAINST', ([column, pattern]) => `MATCH (${column}) AGAINST (${pattern})`);

    expect(ids(await orm.query(text, { pattern: 'joints' }))).toEqual([1, 2]);
    expect(await orm.query(text, { pattern: "chisels') OR ('1" })).toEqual([
      Object.assign(new Post(), { id: 3, title: 'Sharpening chisels' }),
    ]);
  },
  { engines: ['mysql'] },
);
