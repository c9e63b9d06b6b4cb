import { expect, test } from 'vitest';
import { PostgresDialect } from '../postgres/postgres-dialect';
import { effectsOf, isPlainRead } from './statement-effects';

const { lexicon } = new PostgresDialect();

test.each([
  ["SELECT 'COMMIT; DROP TABLE a'", []],
  ['ROLLBACK TO SAVEPOINT a; SET LOCAL lock_timeout = 5', []],
  ['/* first */ alter table a add b int', ['changesSchema', 'commitsImplicitly']],
  ['SELECT 1; TRUNCATE a', ['commitsImplicitly']],
  ['CREATE TEMPORARY TABLE a (b int)', ['changesSession']],
  ['SELECT pg_advisory_lock(1)', ['changesSession']],
  ['UPDATE a SET b = CASE WHEN c THEN 1 END; commit', ['controlsTransaction']],
  ['CREATE TRIGGER t AFTER INSERT ON a BEGIN DELETE FROM b; END', ['changesSchema', 'commitsImplicitly']],
])('%s has the effects %j', (text, expected) => {
  expect(Object.entries(effectsOf(text, lexicon)).flatMap(([effect, has]) => (has ? effect : []))).toEqual(expected);
});

test.each([
  ["SELECT COUNT(*) FROM a WHERE b IN (1) AND c = 'FOR UPDATE';", true],
  ['WITH recent AS (SELECT * FROM a) SELECT * FROM recent', true],
  ['(SELECT a FROM b) UNION (SELECT now())', true],
  ['SELECT * FROM a FOR UPDATE', false],
  ["SELECT nextval('a')", false],
  ['SELECT "Charge"(1)', false],
  ['SELECT shop.count(1)', false],
  ['SELECT зарядить(1)', false],
  ['SELECT * INTO b FROM a', false],
  ['SELECT 1; DELETE FROM a', false],
  ['WITH gone AS (DELETE FROM a RETURNING *) SELECT * FROM gone', false],
  ['WITH b AS (SELECT 1) UPDATE a SET c = 1', false],
])('whether %s may be sent twice, or to a replica: %s', (text, expected) => {
  expect(isPlainRead(text, lexicon)).toBe(expected);
});
