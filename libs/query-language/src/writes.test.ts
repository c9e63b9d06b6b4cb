import { defineModel } from '@tenon/repository';
import { expect } from 'vitest';
import { failure, modelTests } from '../../model-core/src/test-support/model-tests';

class Item {}
class Archive {}
defineModel(Item, { version: true, timestamps: true, softDelete: true });
defineModel(Archive, { table: 'item', readOnly: true });

const it = modelTests({
  schema: `CREATE TABLE item (
    id ID, name varchar(8) NOT NULL, price decimal(6, 2), low integer, high integer, meta DOCUMENT,
    version integer NOT NULL, updated_at INSTANT, deleted_at INSTANT)`,
  rows: "INSERT INTO item (id, name, price, low, high, version) VALUES (1, 'saw', 10.05, 1, 2, 1), (2, 'awl', 3, 3, 4, 1);",
  models: { items: Item, archive: Archive },
});

it('INSERT takes values, expressions and queries, and adds the automatic values', async ({ orm, items, lines }) => {
  expect(
    await orm.query(`INSERT INTO Item (name, price, meta) VALUES ('a', 1.5, '{"x": 1}'), (?, ?, ?)`, [
      'b',
      null,
      'text',
    ]),
  ).toEqual({ affectedRows: 2 });
  expect(
    await orm.query("insert into Item (name, low) values (UPPER(:name), (SELECT MAX(high) FROM Item) + 1), ('d', 0)", {
      name: 'c',
    }),
  ).toEqual({ affectedRows: 2 });
  expect(
    await orm.query("INSERT INTO Item (name, price) SELECT name || '2', price / 4 FROM Item WHERE id < 3 ORDER BY id"),
  ).toEqual({ affectedRows: 2 });
  expect(
    await orm.query("INSERT INTO Item (name, updatedAt) SELECT 'e', '2020-01-01' UNION SELECT 'e', '2020-01-01'"),
  ).toEqual({ affectedRows: 1 });

  expect(await lines('SELECT name, low, version FROM item WHERE updated_at IS NOT NULL ORDER BY id')).toEqual([
    'a null 1',
    'b null 1',
    'C 5 1',
    'd 0 1',
    'saw2 null 1',
    'awl2 null 1',
    'e null 1',
  ]);
  expect(await lines('SELECT name FROM item WHERE price IN (2.51, 0.75, 1.5) ORDER BY id')).toEqual([
    'a',
    'saw2',
    'awl2',
  ]);
  expect((await items.find({ where: { name: 'a' } }))[0].meta).toEqual({ x: 1 });
});

it('UPDATE changes the rows, their versions, and the records that the scope holds', async ({ orm, items, lines }) => {
  const saw = await items.get(1);

  const text =
    'UPDATE Item i SET i.price = price * :rise, name = :name WHERE EXISTS (SELECT 1 FROM Item o WHERE o.price < i.price)';
  expect(await orm.query(text, { rise: 1.11, name: 'big saw' })).toEqual({ affectedRows: 1 });

  expect(await lines('SELECT id, name, version FROM item WHERE price = 11.16 AND updated_at IS NOT NULL')).toEqual([
    '1 big saw 2',
  ]);
  expect(saw).toMatchObject({ name: 'big saw', price: '11.16', version: 2 });
});

it('each assignment sees the row as it was', async ({ orm, engine, lines }) => {
  await orm.query('UPDATE Item SET price = 0, low = low + 10, high = low + price WHERE id = 2');
  expect(await lines('SELECT low, high FROM item WHERE id = 2')).toEqual(['13 6']);

  const swapped = await orm.query('UPDATE Item SET low = high, high = low WHERE id = 1').catch(({ code }) => code);
  expect([swapped, ...(await lines('SELECT low, high FROM item WHERE id = 1'))]).toEqual(
    engine === 'mysql' ? ['UNSUPPORTED', '1 2'] : [{ affectedRows: 1 }, '2 1'],
  );
});

it('DELETE marks the rows of a soft-deleting model, and no statement sees them again', async ({ orm, lines }) => {
  expect(await orm.query("DELETE FROM Item WHERE name = 'awl'")).toEqual({ affectedRows: 1 });

  expect(await lines('SELECT name FROM item WHERE deleted_at IS NOT NULL')).toEqual(['awl']);
  expect(await orm.query('SELECT name FROM Item WHERE id = 1 OR id = 2')).toEqual([{ name: 'saw' }]);
  expect(await orm.query('UPDATE Item SET low = 0')).toEqual({ affectedRows: 1 });
  expect(await orm.query('DELETE FROM Item')).toEqual({ affectedRows: 1 });
});

it('a write that is refused or rolled back changes nothing', async ({ orm, lines }) => {
  const codeOf = async (text) => (await failure(orm.query(text))).code;

  expect(await codeOf("INSERT INTO Item (name) VALUES ('ok'), ('far too long')")).toBe('VALIDATION_FAILED');
  expect(await codeOf('INSERT INTO Item (low) SELECT 1')).toBe('VALIDATION_FAILED');
  expect(await codeOf('INSERT INTO Item (name) SELECT name, id FROM Item')).toBe('INVALID_QUERY');
  expect(await codeOf('UPDATE Item SET name = NULL')).toBe('VALIDATION_FAILED');
  expect(await codeOf('UPDATE Item SET low = 1, low = 2')).toBe('INVALID_QUERY');
  expect(await codeOf('DELETE FROM Archive')).toBe('READ_ONLY');
  await failure(orm.db.transaction(() => orm.query('DELETE FROM Item').then(() => Promise.reject(new Error('undo')))));

  expect(await lines('SELECT name, low, version FROM item WHERE deleted_at IS NULL ORDER BY id')).toEqual([
    'saw 1 1',
    'awl 3 1',
  ]);
});

class Ticket {}

modelTests({
  schema: (engine) =>
    engine === 'postgres'
      ? "CREATE TYPE stage AS ENUM ('open', 'shut'); CREATE TABLE ticket (id ID, stage stage)"
      : "CREATE TABLE ticket (id ID, stage enum('open', 'shut'))",
  rows: "INSERT INTO ticket VALUES (1, 'open'), (2, 'open'), (3, 'shut');",
  models: { tickets: Ticket },
})(
  'an enum is compared with any text, and set from a choice of its members',
  async ({ orm, lines }) => {
    await orm.query(
      "UPDATE Ticket SET stage = CASE id WHEN 1 THEN 'shut' ELSE NULL END WHERE stage = LOWER('OPEN') AND stage <> 'lost'",
    );

    expect(await lines('SELECT stage FROM ticket ORDER BY id')).toEqual(['shut', 'null', 'shut']);
  },
  { engines: ['postgres', 'mysql'] },
);
