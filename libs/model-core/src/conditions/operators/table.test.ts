import { expr } from '@tenon/dialect';
import { afterAll, expect } from 'vitest';
import { agencyTests, ids } from '../../test-support/agency';
import { functionsOf } from './op';
import type { OperatorDefinition } from './operator-definition';
import { escapeLike, likeOperator } from './patterns';
import { comparison, type TakesValue } from './signatures';
import { OPERATORS } from './table';

const endsWith = likeOperator((text) => `%${escapeLike(text)}`);

const multipleOf: OperatorDefinition<TakesValue> = {
  create: comparison,
  test: (subject, values) =>
    subject.sql(values, (operand, [divisor]) => expr.equal(expr.binary(operand, '%', divisor), expr.raw('0'))),
};

const op = functionsOf(Object.assign(OPERATORS, { endsWith, multipleOf }));
afterAll(() => ['endsWith', 'multipleOf'].forEach((name) => delete OPERATORS[name]));

const eachEngine = agencyTests();

eachEngine('an operator that is added to the table works in filters', async ({ contractors }) => {
  const find = async (where) => ids(await contractors.find({ where, orderBy: 'id' }));

  expect(await find({ name: op.endsWith('da') })).toEqual([1]);
  expect(await find({ name: op.endsWith('_') })).toEqual([]);
  expect(await find({ id: op.multipleOf(2) })).toEqual([2]);
  expect(await find({ id: op.not(op.multipleOf('2')) })).toEqual([1, 3]);
});

eachEngine("an operator that is added to the table works on the builder's expressions", async ({ contractors }) => {
  const rows = contractors.query().select((q) => ({ id: 'id', next: q.field('id').plus(1), loud: q.upper('name') }));
  const find = async (where) => ids(await contractors.query().from(rows).where(where).orderBy('id').all());

  expect(await find({ loud: op.endsWith('DA') })).toEqual([1]);
  expect(await find({ loud: op.endsWith('_') })).toEqual([]);
  expect(await find({ next: op.multipleOf(2) })).toEqual([1, 3]);
  expect(await find((q) => ({ next: op.multipleOf(q.field('id')) }))).toEqual([1]);
});

eachEngine('null finds NULL in filters and the builder, and nothing in the language', async ({ orm, contractors }) => {
  const byBuilder = contractors.query().where((q) => q.field('companyId').eq(null));

  expect(ids(await contractors.find({ where: { companyId: op.eq(null) } }))).toEqual([3]);
  expect(ids(await byBuilder.all())).toEqual([3]);
  expect(await orm.query('SELECT id FROM Contractor WHERE companyId = ?', [null])).toEqual([]);
});
