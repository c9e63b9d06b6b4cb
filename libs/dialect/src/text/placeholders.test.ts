import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MysqlDialect } from '../mysql/mysql-dialect';
import { PostgresDialect } from '../postgres/postgres-dialect';
import { SqliteDialect } from '../sqlite/sqlite-dialect';
import type { Lexicon } from './lexicon';
import { parseTemplate, type Placeholder } from './placeholders';
import { scan } from './scanner';

type Wrap = (content: string) => string;

const doubling =
  (mark: string): Wrap =>
  (content) =>
    mark + content.replaceAll(mark, mark + mark) + mark;
const escaping =
  (mark: string): Wrap =>
  (content) =>
    mark + content.replace(/['"\\]/g, '\\$&') + mark;
const line =
  (opener: string): Wrap =>
  (content) =>
    `${opener}${content.replaceAll('\n', ' ')}\n`;
const block: Wrap = (content) => `/* ${content.replaceAll('*', '')} */`;

function mysqlIn(sqlMode: string): Lexicon {
  const dialect = new MysqlDialect();
  dialect.setServer({ version: '', settings: { sql_mode: sqlMode } });
  return dialect.lexicon;
}

const postgres = new PostgresDialect().lexicon;

/** Each engine, with the ways in which it lets any text be a string, a name or a comment. */
const ENGINES: [string, Lexicon, Wrap[]][] = [
  [
    'PostgreSQL',
    postgres,
    [
      doubling("'"),
      doubling('"'),
      line('--'),
      block,
      (text) => `E${escaping("'")(text)}`,
      (text) => `$x$${text}$x$`,
      (text) => `/* ${block(text)} ? :a */`,
    ],
  ],
  ['MySQL', mysqlIn(''), [escaping("'"), escaping('"'), doubling('`'), line('-- '), line('#'), block]],
  ['MySQL in ANSI mode', mysqlIn('ANSI_QUOTES,NO_BACKSLASH_ESCAPES'), [doubling("'"), doubling('"'), doubling('`')]],
  [
    'SQLite',
    new SqliteDialect().lexicon,
    [doubling("'"), doubling('"'), doubling('`'), line('--'), block, (text) => `[${text.replaceAll(']', '')}]`],
  ],
];

const noise = fc.string({
  unit: fc.constantFrom(...'?\'"`\\[]#;\n é', ':a', ':a:', '{a}', '{a:int}', '$1', '$$', '--', '/*', '*/'),
});
const NAMED: [string, Placeholder][] = [
  [':id', { key: 'id' }],
  [':größe:', { key: 'größe' }],
  ['{id}', { key: 'id' }],
  ['{ids:array-int}', { key: 'ids', type: 'array-int' }],
];
const SEEDED = { seed: 20261221, numRuns: 500 };

describe.each(ENGINES)('%s', (_name, lexicon, wraps) => {
  const decoy = fc.tuple(fc.constantFrom(...wraps), noise).map(([wrap, content]) => wrap(content));
  const gap = fc
    .array(fc.oneof(decoy, fc.constantFrom('SELECT', 'a::text', '1 - -1', '(b, c)')))
    .map((parts) => ` ${parts.join(' ')} `);

  test('every placeholder is found, and all else is left as it was', () => {
    const property = fc.property(gap, fc.array(fc.tuple(fc.constantFrom(...NAMED), gap)), (first, rest) => {
      const named = first + rest.map(([[mark], after]) => mark + after).join('');
      const positional = first + rest.map(([, after]) => `?${after}`).join('');

      expect(parseTemplate(named, 'named', lexicon)).toEqual([
        first,
        ...rest.flatMap(([[, found], after]) => [found, after]),
      ]);
      expect(parseTemplate(positional, 'positional', lexicon)).toEqual([
        first,
        ...rest.flatMap(([, after], key) => [{ key }, after]),
      ]);
    });
    fc.assert(property, SEEDED);
  });

  test('the spans of any text, however broken, add up to that text', () => {
    const property = fc.property(
      noise,
      (text) => [...scan(text, lexicon)].map(({ start, end }) => text.slice(start, end)).join('') === text,
    );
    fc.assert(property, SEEDED);
  });
});

const keysOf = (text: string, style: 'named' | 'positional', lexicon: Lexicon) =>
  parseTemplate(text, style, lexicon).flatMap((part) => (typeof part === 'string' ? [] : part.key));

test.each([
  ['SELECT :a::int, :b:::text', ['a', 'b']],
  ['SELECT tags[1:n], tags[f(x) :n], tags[:at], ARRAY[:a, :b]', ['at', 'a', 'b']],
  ['retry:LOOP SET @n := :n', ['n']],
  ["SELECT '{}'::jsonb ? :key", ['key']],
  ['SELECT 1 -- ends at a carriage return\r, :a', ['a']],
  ["SELECT E'a'\n'\\' :b', :a", ['a']],
])('on PostgreSQL, %j has the placeholders %j', (text, keys) => {
  expect(keysOf(text, 'named', postgres)).toEqual(keys);
});

test('operators and comments that hold a question mark follow their engine', () => {
  expect(keysOf('a ?| b AND a ?& b AND a @? b AND a ?? b AND ?||? = c', 'positional', postgres)).toEqual([0, 1]);
  expect(keysOf('SELECT $2, a$1, a ? $1', 'positional', postgres)).toEqual([1, 0]);
  expect(keysOf('SELECT 5--? /*! + ? */', 'positional', mysqlIn(''))).toEqual([0, 1]);
});
