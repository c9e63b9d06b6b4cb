import { eachEngine } from '@tenon/testing';
import { expect, test } from 'vitest';
import { customer, keys, product, SMOKE } from './data';
import { shopScripts } from './schema';
import { workloadOf, WORKLOADS } from './workloads';

test.each([
  ['a row is missing', (rows) => rows.pop()],
  ['a timestamp is left as text', (rows) => (rows[3].createdAt = rows[3].createdAt.toISOString())],
  ['JSON is left as text', (rows) => (rows[3].attributes = JSON.stringify(rows[3].attributes))],
  ['a boolean is left as a number', (rows) => (rows[3].active = 1)],
])('a load is refused when %s', (_, spoil) => {
  const { verify } = workloadOf('load', SMOKE);
  const rows = keys(SMOKE.products).map(product);
  verify(rows, 1);
  spoil(rows);
  expect(() => verify(rows, 1)).toThrow(/rather than/);
});

test('a graph is refused when an item is under the wrong order', () => {
  const { verify } = workloadOf('load-graph', SMOKE);
  const customers = keys(SMOKE.customers).map(customer);
  verify(customers, 1);
  const [first, second] = customers[1].orders;
  [first.items[0], second.items[0]] = [second.items[0], first.items[0]];
  expect(() => verify(customers, 1)).toThrow(/rather than/);
});

eachEngine('a turn that wrote nothing is refused', async ({ engine, bare }) => {
  for (const script of shopScripts(engine, SMOKE)) await bare(script);
  const writing = WORKLOADS.map((name) => workloadOf(name, SMOKE)).filter(({ settle }) => settle);
  expect(writing).toHaveLength(6);
  for (const { settle } of writing) {
    await expect(settle({ engine, query: bare }, 1)).rejects.toMatchObject({ code: 'ERR_ASSERTION' });
  }
});
