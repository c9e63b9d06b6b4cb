import { LIMITS, TenonError } from '@tenon/errors';
import { createOrm } from '@tenon/orm';
import { expect, onTestFinished, test } from 'vitest';
import { AGENCY } from '../../model-core/src/test-support/agency';
import { inDialect } from '../../model-core/src/test-support/model-tests';
import { parse } from './parse';
import { QueryLanguage } from './query-language';

const withoutPlaces = (text: string) => JSON.stringify(parse(text), (key, value) => (key === 'at' ? undefined : value));

test('keywords have any case, names any quotes, and comments no meaning', () => {
  expect(withoutPlaces('sElEcT /* a ? */ "order", [b]]c] -- :x\r\n fRoM `A` As a wHeRe x != .5;')).toBe(
    withoutPlaces('SELECT `order`, "b]c" FROM A a WHERE x <> 0.5'),
  );
});

test.each([
  ['SELEC 1', /Did you mean "SELECT"\? At line 1, column 1:/],
  ['SELECT * FORM Task', /Did you mean "FROM"\? At line 1, column 10:/],
  ['SELECT id FORM Task', /"FORM" is no keyword. Did you mean "FROM"\? At line 1, column 11:/],
  ['SELECT id FROM Task WHER id = 1', /Did you mean "WHERE"\? At line 1, column 21:/],
  ['SELECT id FROM Task t ODER BY id', /Did you mean "ORDER"/],
  ['SELECT id\r\nFROM Task\r\nWHERE', /found the end of the query. At line 3, column 6:\n {2}WHERE\n {7}\^$/],
  ["SELECT '😀', 'open", /This ' is never closed. At line 1, column 13:/],
  ['SELECT 1 /* open', /comment is never closed/],
  ['SELECT (1', /Expected "\)"/],
  ['SELECT 1; DELETE FROM Task', /one statement/],
  ['SELECT id::text FROM Task', /write CAST/],
  ['SELECT CAST(1 AS intger)', /Did you mean "integer"/],
  ['SELECT CAST(1 AS decimal(2, 3))', /as in decimal\(10, 2\)/],
  ['SELECT t.project.title FROM Task t', /JOIN t.project x/],
  ['SELECT ?, :name', /all \?, all \$1 or all named/],
  ['SELECT 1 = ANY (SELECT 1)', /Use IN or EXISTS/],
  ['SELECT ?1', /Write \? alone/],
  ['INSERT INTO Task VALUES (1)', /lists its fields/],
  ['INSERT INTO Task (id, title) VALUES (1)', /names 2 fields, and this row has 1/],
  ['DROP TABLE task', /Expected SELECT, INSERT, UPDATE or DELETE/],
  ['', /found the end of the query/],
])('%j is refused', (text, message) => {
  expect(() => parse(text)).toThrow(
    expect.objectContaining({ code: 'INVALID_QUERY', message: expect.stringMatching(message) }),
  );
});

test('of a long line, only what is near the mistake is shown', () => {
  expect(() => parse(`SELECT ${'a, '.repeat(500)}#${', b'.repeat(500)}`)).toThrow(
    /column 1508:\n {2}\.{3}.{60}#.{59}\.{3}\n {65}\^$/,
  );
});

test.each([
  '(',
  'NOT ',
  '- ',
  '1 + ',
  'ABS(',
  'CASE WHEN ',
  '(SELECT ',
  '1 FROM (SELECT ',
  '1 UNION SELECT 1 EXCEPT SELECT ',
])('a text that nests with %j is refused before the stack runs out', (opening) => {
  expect(() => parse(`SELECT ${opening.repeat(8000)}1`)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
});

test('long flat lists are no nesting, but a text has a longest length', () => {
  expect(
    parse(`SELECT 1 WHERE ${'a = 1 + 1 OR '.repeat(10_000)} a IN (${'1, '.repeat(10_000)} 1)`).statement.kind,
  ).toBe('select');
  expect(() => parse('SELECT 1'.padEnd(LIMITS.modelQueryLength + 1))).toThrow(/length is 262,145/);
});

test('a text is parsed once, until many others have pushed it out', () => {
  const language = new QueryLanguage(undefined);
  const first = language.parse('SELECT 0');
  expect(language.parse('SELECT 0')).toBe(first);

  for (let n = 1; n <= 1000; n++) language.parse(`SELECT ${n}`);

  expect(language.parse('SELECT 0')).not.toBe(first);
});

const SEEDS = [
  "SELECT DISTINCT c . name , SUM ( t . hours ) AS n FROM Contractor c LEFT JOIN c . projects p JOIN Task t ON t . id IN ( 1 , :a ) WHERE c . name NOT LIKE 'a%' GROUP BY 1 HAVING n > 1.5 ORDER BY n DESC NULLS LAST LIMIT 3 OFFSET :a",
  'WITH w ( x ) AS ( SELECT id FROM Task UNION ALL SELECT - 1 ) SELECT CASE x WHEN 1 THEN CAST ( x AS decimal ( 4 , 1 ) ) ELSE NULL END , RANK ( ) OVER ( PARTITION BY x ORDER BY x ROWS 1 PRECEDING ) FROM w',
  'SELECT c , s . * FROM Contractor c JOIN c . skills s WHERE EXISTS ( SELECT * FROM ( SELECT * FROM Note ) d ) AND meta IS NOT NULL OR seenAt < NOW ( )',
  "UPDATE Task t SET hours = hours * 2 / :a , title = title || '' WHERE id BETWEEN 1 AND ( SELECT MAX ( id ) FROM Note )",
  "INSERT INTO Skill ( name ) VALUES ( 'x' ) , ( LOWER ( :b ) )",
  'DELETE FROM Note WHERE id IN :list',
].map((text) => text.split(' '));
const STRAYS = [
  ...'\'"`[]{}:?$\\\0;\ud800😀',
  '/*',
  '--',
  '1e999',
  '9'.repeat(30),
  '__proto__',
  'constructor',
  '""',
  '{a:array}',
  '{b:x}',
];

test('whatever is done to a text, it runs or gives a TenonError', async () => {
  const orm = await createOrm({ url: 'sqlite::memory:', models: Object.values(AGENCY.models) });
  onTestFinished(() => orm.close());
  await orm.db.execute(inDialect('sqlite', AGENCY.schema) + AGENCY.rows);
  let state = 20_261_221;
  const below = (bound: number) => (state = (state * 48_271) % 2_147_483_647) % bound;
  const pick = (items) => items[below(items.length)];
  const outcomes = { ran: 0, refused: 0 };

  for (let round = 0; round < 6000; round++) {
    const words = [...pick(SEEDS)];
    for (let edits = 1 + below(2); edits > 0; edits--)
      words.splice(below(words.length), below(3), ...(below(4) ? [pick(below(5) ? pick(SEEDS) : STRAYS)] : []));
    const text = words.join(' ');
    const error = await orm.query(text, { a: 1, b: 'B', list: [7, 8] }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error && !(error instanceof TenonError)) throw new Error(text, { cause: error });
    outcomes[error ? 'refused' : 'ran']++;
  }

  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(100);
});
