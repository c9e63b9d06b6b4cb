import { belongsTo } from '@tenon/model-mapping';
import { defineModel } from '@tenon/repository';
import { expect } from 'vitest';
import { op } from '../index';
import { ids } from '../test-support/agency';
import { failure, modelTests } from '../test-support/model-tests';

class Item {}
defineModel(Item, { relations: { parent: belongsTo(() => Item, 'parentId') } });

const COUNT = 23;
const pick = (id, step, ...values) => values[(id * step) % values.length];
const row = (id) =>
  `(${id}, ${pick(id, 1, 'NULL', 1, 2, 3)}, ${pick(id, 2, 'NULL', "'a'", "'b'")}, ${pick(id, 3, 'NULL', 1.1, 1.25, 0.1, 1.1)}, ${pick(id, 1, 0.1, 0.3, 'NULL')},
    ${pick(id, 5, 'NULL', "'2026-01-01 00:00:00.000001'", "'2026-01-01 00:00:00.000002'")}, ${pick(id, 1, "'low'", "'high'", "'best'", 'NULL')}, ${pick(id, 1, 'true', 'false')})`;

const eachEngine = modelTests({
  schema: (engine) => `
    ${engine === 'postgres' ? "CREATE TYPE grade AS ENUM ('low', 'high', 'best');" : ''}
    CREATE TABLE item (
      id ID, parent_id integer, name varchar(5), price decimal(5, 2), weight float4, made_at INSTANT,
      grade ${{ postgres: 'grade', mysql: "enum('low', 'high', 'best')", sqlite: 'text' }[engine]}, sold boolean);`,
  rows: `INSERT INTO item VALUES ${Array.from({ length: COUNT }, (_, at) => row(at + 1)).join(', ')};`,
  models: { items: Item },
});

async function walk(items, options, between = () => undefined) {
  const seen = [];
  let cursor = null;
  do {
    const page = await items.paginate({ ...options, cursor });
    seen.push(...ids(page.items));
    await between(page);
    cursor = page.nextCursor;
  } while (cursor && seen.length <= COUNT);
  return seen;
}

eachEngine('a single-precision value finds its own rows', async ({ items }) => {
  expect([await items.count({ where: { weight: 0.1 } }), await items.count({ where: { weight: op.gt(0.1) } })]).toEqual(
    [7, 8],
  );
});

eachEngine('numbered pages come with the total', async ({ items, sent }) => {
  const second = await items.paginate({ page: '2', perPage: 10 });
  expect({ ...second, items: ids(second.items) }).toEqual({
    items: [11, 12, 13, 14, 15, 16, 17, 18, 19, 20],
    total: COUNT,
    page: 2,
    perPage: 10,
    pageCount: 3,
  });
  expect(await items.paginate({ offset: 99, limit: 5 })).toMatchObject({ items: [], total: COUNT });
  expect(
    await sent(async () => expect((await items.paginate({ page: 3, perPage: 10 })).total).toBe(COUNT)),
  ).toHaveLength(1);
  for (const bad of [{ page: 0 }, { page: 1, cursor: 'x' }, { perPage: 0 }])
    expect((await failure(items.paginate(bad))).code).toBe('INVALID_QUERY');
});

eachEngine('cursor pages neither skip nor repeat, under ties and NULLs of any type', async ({ items }) => {
  const orders = [
    ...['name', 'price', 'weight', 'madeAt', 'grade', 'sold'].flatMap((field) =>
      ['asc', 'desc'].map((direction) => ({ [field]: direction })),
    ),
    { name: 'asc nulls last', price: 'desc nulls last' },
    { name: 'desc nulls first', madeAt: 'asc nulls first' },
    { parent: { name: 'desc' }, grade: 'asc' },
  ];
  for (const orderBy of orders)
    expect(await walk(items, { orderBy, limit: 4 }), JSON.stringify(orderBy)).toEqual(
      ids(await items.find({ orderBy, limit: 99 })),
    );
});

eachEngine('a cursor survives the deletion of the rows before it', async ({ items }) => {
  expect(
    await walk(items, { perPage: 5, orderBy: 'name', select: ['price'] }, (page) => items.delete(page.items)),
  ).toHaveLength(COUNT);
  expect(await items.count()).toBe(0);
});

eachEngine('a cursor that was tampered with, or is for another order, is refused', async ({ items }) => {
  const { nextCursor } = await items.paginate({ orderBy: { price: 'asc nulls last' }, limit: 1 });
  const parts = JSON.parse(Buffer.from(nextCursor, 'base64url').toString());
  const forged = (...values) => Buffer.from(JSON.stringify([...parts.slice(0, 2), ...values])).toString('base64url');
  for (const cursor of [
    '',
    'nonsense',
    7,
    {},
    forged('1 OR 1', 1),
    forged(1, 1e30),
    forged(1),
    forged({}, 1),
    forged([1], 1),
  ]) {
    expect((await failure(items.paginate({ orderBy: { price: 'asc nulls last' }, cursor }))).code).toBe(
      'INVALID_QUERY',
    );
  }
  expect((await failure(items.paginate({ orderBy: 'weight', cursor: nextCursor }))).code).toBe('INVALID_QUERY');
});

eachEngine(
  'a stream gives every record without the scope keeping them, on one connection',
  async ({ orm, items, lines }) => {
    await items.insertMany(Array.from({ length: 1200 }, () => ({ parentId: 1 })));

    for (const include of [undefined, { parent: true }]) {
      const [known, seen] = [await items.get(2), []];
      for await (const item of items.stream({ orderBy: 'id', include })) seen.push(item);
      expect(new Set(ids(seen)).size).toBe(COUNT + 1200);
      expect(seen[1]).toBe(known);
      expect(seen.at(-1).parent?.id).toBe(include && 1);
      expect(await items.get(seen.at(-1).id)).not.toBe(seen.at(-1));
      await items.save(Object.assign(seen[4], { name: include ? 'two' : 'one' }));
      orm.clear();
    }
    for await (const item of items.stream({ plain: true })) if (item) break;
    expect(await lines('SELECT name FROM item WHERE id = 5')).toEqual(['two']);
    expect(await items.count()).toBe(COUNT + 1200);
  },
  { maxConnections: 1 },
);
