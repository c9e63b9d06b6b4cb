import { belongsTo, hasMany } from '@tenon/model-mapping';
import { createOrm } from '@tenon/orm';
import { defineModel, Model } from '@tenon/repository';
import { bareQuery, hasEngine, hasPrivatePostgres, scratchDatabase, startPostgres } from '@tenon/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { failure } from '../test-support/model-tests';

class Shelf extends Model {}
class Book extends Model {}
defineModel(Shelf, { relations: { books: hasMany(() => Book) } });
defineModel(Book, { relations: { shelf: belongsTo(() => Shelf) } });

const SCHEMA = `
  CREATE TABLE shelf (id integer PRIMARY KEY, name text);
  CREATE TABLE book (id integer PRIMARY KEY, shelf_id integer REFERENCES shelf, title text);`;
const BEHIND = "INSERT INTO shelf VALUES (1, 'old'), (2, 'same'); INSERT INTO book VALUES (1, 2, 'old');";
const CURRENT =
  "INSERT INTO shelf VALUES (1, 'new'), (2, 'same'); INSERT INTO book VALUES (1, 1, 'new'), (2, 1, 'added');";

async function collect(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

// The replica is a server of its own that copies nothing, and so lags for ever.
describe.skipIf(!hasPrivatePostgres || !hasEngine('postgres'))('with a replica that lags', () => {
  let primary, replica, orm, shelves, books;
  beforeAll(async () => {
    [primary, replica] = await Promise.all([scratchDatabase('postgres'), startPostgres()]);
    const lagging = replica.url.replace(/postgres$/, primary.name);
    await primary.bare(SCHEMA + CURRENT);
    await bareQuery(replica.url, `CREATE DATABASE ${primary.name}`);
    await bareQuery(lagging, SCHEMA + BEHIND);
    orm = await createOrm({ url: primary.url, replicas: [lagging], models: [Shelf, Book] });
    [shelves, books] = [orm.repository(Shelf), orm.repository(Book)];
  });
  afterAll(async () => {
    await orm?.close();
    await Promise.all([primary?.drop(), replica?.stop()]);
  });

  const where = { id: 1 };
  const RECORD_READS = {
    get: (options) => books.get(1, options),
    find: async (options) => (await books.find({ where, ...options }))[0],
    findOne: (options) => books.findOne({ where, ...options }),
    'a cursor page': async (options) => (await books.paginate({ where, ...options })).items[0],
    'a numbered page': async (options) => (await books.paginate({ where, page: 1, ...options })).items[0],
    stream: async (options) => (await collect(books.stream({ where, ...options })))[0],
    'a stream with include': async (options) =>
      (await collect(books.stream({ where, include: { shelf: true }, ...options })))[0],
    'the builder': (options) => books.query().where(where).first(options),
    'the builder’s stream': async (options) => (await collect(books.query().where(where).stream(options)))[0],
    'the language': async (options) => (await orm.query('SELECT b FROM Book b WHERE b.id = 1', [], options))[0],
  };

  test.each(Object.entries(RECORD_READS))('%s goes to the primary only when asked', async (_name, read) => {
    const titles = [await orm.run(() => read(undefined)), await orm.run(() => read({ primary: true }))];
    expect(titles.map(({ title }) => title)).toEqual(['old', 'new']);
  });

  test.each(Object.entries(RECORD_READS))('%s does not take a record back', (_name, read) =>
    orm.run(async () => {
      const book = await books.get(1, { primary: true, include: { shelf: true } });
      expect(await read(undefined)).toBe(book);
      expect([book.title, book.shelf.name, book.changes()]).toEqual(['new', 'new', {}]);
    }),
  );

  const SQL = 'SELECT COUNT(*)::int AS n FROM book';
  test.each(
    Object.entries({
      count: (options) => books.count(options),
      exists: async (options) => ((await books.exists({ where: { id: 2 }, ...options })) ? 2 : 1),
      max: (options) => books.max('id', options),
      include: async (options) =>
        (await shelves.find({ include: { books: true }, ...options })).flatMap((shelf) => shelf.books).length,
      getRelated: async (options) => (await (await shelves.get(1)).getRelated('books', options)).length || 1,
      'the builder’s count': (options) => books.query().count(options),
      fetchAll: async (options) => (await orm.db.fetchAll(SQL, [], options))[0].n,
      fetchOne: async (options) => (await orm.db.fetchOne(SQL, [], options)).n,
      fetchColumn: (options) => orm.db.fetchColumn(SQL, [], options),
      'a raw stream': async (options) => (await collect(orm.db.stream(SQL, [], options)))[0].n,
    }),
  )('%s goes to the primary only when asked, and leaves later reads on the replica', (_name, read) =>
    orm.run(async () => {
      expect([await orm.run(() => read({ primary: true })), await books.count()]).toEqual([2, 1]);
      orm.clear();
      expect(await read(undefined)).toBe(1);
    }),
  );

  test('a loaded relation keeps its members, and a record that the replica lacks is still found', () =>
    orm.run(async () => {
      const shelf = await shelves.get(1, { primary: true, include: { books: true } });
      await shelves.find({ include: { books: true } });
      expect(shelf.books.map(({ title }) => title)).toEqual(['new', 'added']);
      expect(await books.get(2)).toBe(shelf.books[1]);
    }));

  test('refresh reads from the primary', () =>
    orm.run(async () => expect((await (await books.get(1)).refresh()).title).toBe('new')));

  test('a record that the replica agrees with costs no second statement', () =>
    orm.run(async () => {
      await shelves.get(2, { primary: true });
      let statements = 0;
      const stop = orm.on('beforeQuery', () => void statements++);
      await shelves.get(2);
      stop();
      expect(statements).toBe(1);
    }));

  test('primary is true or false', async () => {
    for (const read of [books.find({ primary: 'yes' }), orm.db.fetchAll(SQL, [], { primary: 'yes' })].map(failure))
      expect((await read).message).toContain('primary is true or false');
  });
});
