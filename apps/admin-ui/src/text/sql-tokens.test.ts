import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clausePerLine, inBrief, type SqlToken, sqlTokens } from './sql-tokens';

const textOf = (tokens: SqlToken[]) => tokens.map(({ text }) => text).join('');
const brief = (sql: string) => textOf(inBrief(sqlTokens(sql)));

test('colouring neither loses nor adds a character', () => {
  const piece = fc.oneof(fc.constantFrom('SELECT', ' ', '"', "'", '`', '?', '$1', '\n'), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => textOf(sqlTokens(pieces.join(''))) === pieces.join('')),
    { seed: 8 },
  );
});

test('each outer clause starts a line, and a keyword in quotes or brackets does not', () => {
  const sql = `SELECT "from", ' where ' FROM a LEFT JOIN b ON b.id IN (SELECT id FROM c) JOIN d ORDER BY 1`;

  expect(textOf(clausePerLine(sqlTokens(sql))).split('\n')).toEqual([
    `SELECT "from", ' where '`,
    'FROM a',
    'LEFT JOIN b ON b.id IN (SELECT id FROM c)',
    'JOIN d',
    'ORDER BY 1',
  ]);
  expect(textOf(clausePerLine(sqlTokens('DELETE FROM a WHERE b')))).toBe('DELETE FROM a\nWHERE b');
});

test('only a long list of selected columns is left out', () => {
  expect(brief('SELECT id, customer_id, (SELECT max(x) FROM b) FROM a WHERE id = ?')).toBe(
    'SELECT … FROM a WHERE id = ?',
  );
  expect(brief('SELECT count(*) FROM a')).toBe('SELECT count(*) FROM a');
});

test('names lose their qualifiers only where there is one table', () => {
  expect(brief('SELECT 1 FROM "line" AS "_t1" WHERE "_t1"."unit price" = ?')).toBe(
    'SELECT 1 FROM line WHERE "unit price" = ?',
  );
  expect(brief('SELECT 1 FROM `a` JOIN `b` ON `a`.`id` = `b`.`id`')).toBe('SELECT 1 FROM a JOIN b ON a.id = b.id');
});
