import { sql } from '@tenon/dialect';
import { hasMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { op } from '../index';
import { modelTests } from '../test-support/model-tests';

class Shelf extends Model {}
class Book extends Model {}
class Word extends Model {}
class Part extends Model {}
defineModel(Shelf, { relations: { books: hasMany(() => Book, 'shelfId') } });

const IDS = Array.from({ length: 300 }, (_, at) => at + 1);
const values = (row: (id: number) => string) => IDS.map((id) => `(${row(id)})`).join(', ');
const CASELESS = { postgres: '', mysql: '', sqlite: 'COLLATE NOCASE' };

const eachEngine = modelTests({
  schema: (engine) => `
    CREATE TABLE shelf (id integer PRIMARY KEY);
    CREATE TABLE book (id integer PRIMARY KEY, shelf_id integer, isbn integer UNIQUE, stock integer);
    CREATE TABLE word (text varchar(9) ${CASELESS[engine]} PRIMARY KEY, uses integer);
    CREATE TABLE part (id integer PRIMARY KEY, parent_id integer, FOREIGN KEY (parent_id) REFERENCES part (id) ON DELETE SET NULL);`,
  rows: `
    INSERT INTO shelf VALUES ${values((id) => `${id}`)};
    INSERT INTO book VALUES ${values((id) => `${id}, ${id}, ${id + 1000}, 0`)};
    INSERT INTO word VALUES ${values((id) => `'w${id}', 0`)};
    INSERT INTO part VALUES ${values((id) => `${id}, ${id === 2 ? 1 : 'NULL'}`)};`,
  models: { shelves: Shelf, books: Book, words: Word, parts: Part },
});

/** How many rows the SELECTs of `work` give, and how many of those there are. */
async function readBy(orm, work: () => Promise<unknown>) {
  const read = { rows: 0, selects: 0 };
  const stop = orm.on('afterQuery', ({ sql, rowCount, source }) => {
    if (source !== 'application' || !sql.startsWith('SELECT')) return;
    read.rows += rowCount;
    read.selects++;
  });
  await work().finally(stop);
  return read;
}

eachEngine('300 updates by key read 300 rows back, and visit no other record', async ({ orm, shelves, books }) => {
  const loaded = await shelves.find({ include: { books: true }, orderBy: { id: 'asc' } });
  let visits = 0;
  for (const shelf of loaded) {
    const { books: held } = shelf;
    Object.defineProperty(shelf, 'books', { get: () => (visits++, held) });
  }
  const read = await readBy(orm, () =>
    orm.db.transaction(async () => {
      for (const id of IDS) await books.updateWhere({ id }, { stock: id });
    }),
  );
  expect(read).toEqual({ rows: 300, selects: 300 });
  expect(loaded.map((shelf) => shelf.books[0].stock)).toEqual(IDS);

  visits = 0;
  await books.deleteWhere({ id: 5 });
  expect([visits, loaded[4].books]).toEqual([1, []]);
});

eachEngine(
  'every kind of bulk write reads back only the rows that it names',
  async ({ orm, books, lines }) => {
    const loaded = await books.find({ orderBy: { id: 'asc' } });
    const writes = [
      () => books.updateWhere({ id: op.in([1, 2]) }, { stock: 1 }),
      () => books.updateWhere(op.or({ id: 3 }, { id: 4, stock: 0 }), { stock: 2 }),
      () => books.updateWhere({ isbn: 1005 }, { isbn: 5, stock: 3 }),
      () => books.updateWhere(sql`isbn < 1007 AND isbn > 1005`, { stock: 4 }),
      () => books.upsert({ id: 7, stock: 5 }),
      () => books.upsert({ id: 900, isbn: 1008, stock: 6 }, { on: 'isbn' }),
      () => orm.query('UPDATE Book SET stock = stock + 7 WHERE id = :id', { id: 9 }),
      () => orm.query('UPDATE Book b SET stock = 8 WHERE b.id IN (10, 11)'),
      () => orm.query('DELETE FROM Book WHERE id = 300'),
      () => books.deleteWhere({ isbn: 1299 }),
    ];
    for (const write of writes) expect((await readBy(orm, write)).rows, String(write)).toBeLessThanOrEqual(2);
    const stored = await lines('SELECT id, isbn, stock FROM book ORDER BY id');
    expect(loaded.slice(0, 298).map(({ id, isbn, stock }) => `${id} ${isbn} ${stock}`)).toEqual(stored);
    expect([await books.findOne({ where: { id: 299 } }), await books.count()]).toEqual([null, 298]);
  },
  { models: [Book] },
);

eachEngine('a write by the key of no loaded record is one statement', async ({ books, sent }) => {
  await books.find({ where: { id: op.lt(100) } });
  expect(await sent(() => books.updateWhere({ id: 200 }, { stock: 1 }))).toEqual(['UPDATE book stock']);
});

eachEngine('a model that describes itself reads back as little', async ({ orm }) => {
  const columns = { id: { type: 'integer', primary: true }, stock: { type: 'integer' } };
  const books = orm.repository(defineModel(class Volume {}, { table: 'book', columns }));
  const [first] = await books.find({ orderBy: { id: 'asc' } });
  expect(await readBy(orm, () => books.updateWhere({ id: 1 }, { stock: 4 }))).toEqual({ rows: 1, selects: 1 });
  expect(first.stock).toBe(4);
});

eachEngine(
  'a key in another spelling still finds its record',
  async ({ orm, words }) => {
    await words.find();
    const word = await words.get('w7');
    expect((await readBy(orm, () => words.updateWhere({ text: 'W7' }, { uses: 1 }))).rows).toBe(2);
    await words.upsert({ text: 'W8', uses: 2 });
    expect([word.uses, (await words.get('w8')).uses]).toEqual([1, 2]);
  },
  { engines: ['mysql', 'sqlite'] },
);

eachEngine('rows that a cascade reaches are read too', async ({ parts }) => {
  const [, child] = await parts.find({ orderBy: { id: 'asc' } });
  await parts.deleteWhere({ id: 1 });
  expect(child.parentId).toBe(null);
});

eachEngine(
  'rows that a trigger reaches are read too',
  async ({ books, bare }) => {
    await bare(
      `CREATE TRIGGER next AFTER UPDATE OF isbn ON book BEGIN UPDATE book SET stock = 9 WHERE id = NEW.id + 1; END`,
    );
    const [, second] = await books.find({ orderBy: { id: 'asc' } });
    await books.updateWhere({ id: 1 }, { isbn: 1 });
    await bare('DROP TRIGGER next');
    expect(second.stock).toBe(9);
  },
  { engines: ['sqlite'] },
);
