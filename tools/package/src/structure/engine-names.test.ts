import { expect, test } from 'vitest';
import { misplacedEngineNames } from './engine-names';

const SHARED = 'libs/orm/src/shared.ts';
const check = (file: string, text: string, exceptions = {}) =>
  misplacedEngineNames(new Map([[file, text]]), exceptions);

test.each([
  [`if (dialect.engine === 'postgres') run();`, 'postgres'],
  [`const limits = { sqlite: 1 };`, 'sqlite'],
  [`if (dialect.isMariadb) run();`, 'isMariadb'],
  [`import { types } from '../mysql/types';`, '../mysql/types'],
])('shared code may not say %s', (text, name) => {
  expect(check(SHARED, text)).toEqual([`${SHARED} names an engine: ${name}. Ask the dialect instead.`]);
});

test('comments and messages may name an engine', () => {
  expect(check(SHARED, `// SQLite has one writer.\nthrow new Error('This needs PostgreSQL.');`)).toEqual([]);
});

test('only dialect and db-adapter have folders for engines', () => {
  expect(check('libs/dialect/src/mysql/ddl/types.ts', `'mysql';`)).toEqual([]);
  expect(check('libs/db-adapter/src/sqlite/open.ts', `'sqlite';`)).toEqual([]);
  expect(check('libs/orm/src/mysql/types.ts', `'mysql';`)).toHaveLength(1);
});

test('an exception holds only while it is needed', () => {
  const exceptions = { [SHARED]: 'It registers the engines.' };
  expect(check(SHARED, `'mysql';`, exceptions)).toEqual([]);
  expect(check(SHARED, '', exceptions)).toEqual([expect.stringContaining('Remove it from the exceptions')]);
});
