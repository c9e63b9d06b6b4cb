import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MysqlDialect, PostgresDialect, shapeOf, SqliteDialect } from '..';

const [postgres, mysql, sqlite] = [new PostgresDialect(), new MysqlDialect(), new SqliteDialect()];

test.each([
  [
    postgres,
    'SELECT  "a 1", t2.b\n FROM t2 -- why\n WHERE c = $2 AND d > -1.5e3;',
    'SELECT "a 1", t2.b FROM t2 WHERE c = ? AND d > -?',
  ],
  [postgres, "SELECT E'a\\'b', $x$ it's $x$, x'ff', 0x1F, date'2026-01-01'", 'SELECT ?, ?, ?, ?, date?'],
  [mysql, 'SELECT `x` FROM t WHERE a = "text" AND b IN (1, 2,3) # note', 'SELECT `x` FROM t WHERE a = ? AND b IN (?)'],
  [mysql, "SELECT /*!50000 'hidden', */ _utf8mb4'é'", 'SELECT /*!? ?, */ ?'],
  [sqlite, "INSERT INTO t VALUES (?, 'a'), (?, 'b'), (?, 'c')", 'INSERT INTO t VALUES (?, ?)'],
  [sqlite, "SELECT 'never closed", 'SELECT ?'],
])('a shape has no values and no comments (%#)', (dialect, sql, text) => {
  expect(shapeOf(sql, dialect).text).toBe(text);
});

test('a template keeps the placeholders, and the literals that are syntax', () => {
  const sql =
    "SELECT CAST(a AS DECIMAL(10, 2)), b FROM t WHERE a = $1 AND b LIKE '$9%' ESCAPE '!' AND c > 42 ORDER BY 2 DESC, 3 LIMIT 20";

  expect(shapeOf(sql, postgres).template).toBe(sql.replace("'$9%'", () => '$2').replace('42', () => '$3'));
});

test('no text or number that is written into a statement changes its shape or its template', () => {
  const literal = fc.oneof(
    fc.string().map((text) => `'${text.replaceAll('\\', '').replaceAll("'", "''")}'`),
    fc.double({ min: 2, noDefaultInfinity: true, noNaN: true }).map(String),
  );
  const property = fc.property(fc.constantFrom(postgres, mysql, sqlite), literal, (dialect, value) => {
    const shapeWith = (each: string) => shapeOf(`UPDATE t SET a = ${each} WHERE b<${each}`, dialect);
    expect(shapeWith(value)).toEqual(shapeWith('5'));
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});
