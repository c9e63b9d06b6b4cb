import { op } from '@tenon/model-core';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { modelTests } from '../../model-core/src/test-support/model-tests';

const Doc = defineModel(class Doc extends Model {}, { table: 'doc' });

const it = modelTests({
  schema: (engine) => `CREATE TABLE doc (id ID, a DOCUMENT, b ${engine === 'postgres' ? 'json' : 'DOCUMENT'});`,
  rows: `INSERT INTO doc VALUES
    (1, '{"x": 1, "y": "s"}', '{"y":"s","x":1.0}'), (2, '{"x": 1, "y": "S"}', '[]'), (3, NULL, '{"x": 2}'),
    (4, '{"x": 2}', NULL), (5, NULL, NULL);`,
  models: { docs: Doc },
});

const [ONE, TWO] = [{ y: 's', x: 1 }, { x: 2 }];
const ids = (rows) => rows.map(({ id }) => id).sort();

it(
  'filters, the builder and the language agree that NULL is neither equal nor unequal to a document',
  async ({ orm, docs }) => {
    const cases = [
      [op.eq(ONE), (a) => a.eq(ONE), 'a = :one:', [1]],
      [op.eq(ONE), (a, q) => q.value(ONE).eq(a), ':one: = a', [1]],
      [op.ne(ONE), (a) => a.ne(ONE), 'a <> :one:', [2, 4]],
      [op.not(op.eq(ONE)), (a) => a.eq(ONE).not(), 'NOT (a = :one:)', [2, 4]],
      [op.not(op.ne(ONE)), (a) => a.ne(ONE).not(), 'NOT (a <> :one:)', [1]],
      [op.in([ONE, TWO]), (a) => a.in([ONE, TWO]), 'a IN (:one:, :two:)', [1, 4]],
      [op.notIn([ONE, TWO]), (a) => a.notIn([ONE, TWO]), 'a NOT IN (:one:, :two:)', [2]],
    ] as const;
    for (const [filter, build, text, expected] of cases) {
      const params = { one: ONE, ...(text.includes('two') && { two: TWO }) };
      expect(
        [
          ids(await docs.find({ where: { a: filter } })),
          ids(
            await docs
              .query()
              .where((q) => build(q.field('a'), q))
              .all(),
          ),
          ids(await orm.query(`SELECT id FROM Doc WHERE ${text}`, params)),
        ],
        text,
      ).toEqual([expected, expected, expected]);
    }
  },
  { models: [Doc] },
);

it(
  'documents are compared by content with columns, in joins, subqueries, CASE and writes',
  async ({ orm, lines }) => {
    const where = async (text) => ids(await orm.query(`SELECT d.id FROM Doc d WHERE ${text}`));

    expect(await where('a = b')).toEqual([1]);
    expect(await where('a <> b')).toEqual([2]);
    expect(await where('NOT (b = a)')).toEqual([2]);
    expect(await where('a = NULL OR b <> NULL')).toEqual([]);
    expect(await where(`a NOT IN ('{"x":2}', NULL)`)).toEqual([]);
    expect(await where('a IN (SELECT o.b FROM Doc o)')).toEqual([1, 4]);
    expect(await where('a NOT IN (SELECT o.b FROM Doc o)')).toEqual([]);
    expect(await where('a NOT IN (SELECT o.b FROM Doc o WHERE o.b IS NOT NULL)')).toEqual([2]);
    expect(await where('b = (SELECT o.a FROM Doc o WHERE o.id = 5)')).toEqual([]);
    expect(await where('CASE a WHEN b THEN 1 ELSE 0 END = 1')).toEqual([1]);
    expect(await where('NULLIF(a, b) IS NULL')).toEqual([1, 3, 5]);
    expect(await orm.query('SELECT d.id, o.id AS other FROM Doc d JOIN Doc o ON o.b = d.a ORDER BY d.id')).toEqual([
      { id: 1, other: 1 },
      { id: 4, other: 3 },
    ]);
    await orm.query(`DELETE FROM Doc WHERE a <> '{"x": 2}'`);
    expect(await lines('SELECT id FROM doc ORDER BY id')).toEqual(['3', '4', '5']);
  },
  { models: [Doc] },
);
