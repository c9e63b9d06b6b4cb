import { op } from '@tenon/model-core';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { failure, modelTests } from '../../../model-core/src/test-support/model-tests';
import { belongsTo, hasMany, hasOneThrough, manyToMany } from '../definition/relations';

class Country extends Model {}
class Shelf extends Model {}
class Book extends Model {}
class Person extends Model {}
class Odd extends Model {}
class Log {}
class BookTitle {}
defineModel(Country, { relations: { shelves: hasMany(() => Shelf) } });
defineModel(Shelf, { relations: { country: belongsTo(() => Country), books: hasMany(() => Book, ['room', 'place']) } });
defineModel(Book, {
  relations: { shelf: belongsTo(() => Shelf), borrower: hasOneThrough(() => Person, { through: 'loan' }) },
});
defineModel(Person, {
  relations: { friends: manyToMany(() => Person, { through: 'friendship', foreignKey: 'personId' }) },
});

const eachEngine = modelTests({
  schema: (engine) =>
    `
    CREATE TABLE country (id ID, code varchar(2) NOT NULL UNIQUE);
    CREATE TABLE shelf (room varchar(5) NOT NULL, place integer NOT NULL, country_code varchar(2), PRIMARY KEY (room, place),
      FOREIGN KEY (country_code) REFERENCES country (code) ON UPDATE CASCADE);
    CREATE TABLE book (id ID, title varchar(10), room varchar(5), place integer, FOREIGN KEY (room, place) REFERENCES shelf (room, place));
    CREATE TABLE person (id ID, name varchar(10));
    CREATE TABLE loan (book_id integer PRIMARY KEY, person_id integer NOT NULL, FOREIGN KEY (book_id) REFERENCES book (id), FOREIGN KEY (person_id) REFERENCES person (id));
    CREATE TABLE friendship (person_id integer NOT NULL, friend_id integer NOT NULL,
      FOREIGN KEY (person_id) REFERENCES person (id), FOREIGN KEY (friend_id) REFERENCES person (id));
    CREATE TABLE odd (id ID, "save" integer, "changes" integer, "constructor" integer, "2nd place" integer, "a'b\\" integer, twice integer GENERATED ALWAYS AS ("save" * 2) STORED);
    CREATE TABLE log (line varchar(10));
    CREATE VIEW book_title AS SELECT title FROM book;`.replaceAll('"', engine === 'mysql' ? '`' : '"'),
  rows: `
    INSERT INTO country VALUES (1, 'NP'), (2, 'CL');
    INSERT INTO shelf VALUES ('a', 1, 'NP'), ('a', 2, 'NP'), ('b', 1, 'CL'), ('b', 2, NULL);
    INSERT INTO book VALUES (1, 'one', 'a', 1), (2, 'two', 'b', 2), (3, 'three', 'a', 2), (4, 'four', 'a', NULL);
    INSERT INTO person VALUES (1, 'Ada'), (2, 'Bo');
    INSERT INTO loan VALUES (1, 1);
    INSERT INTO log VALUES ('same'), ('same');`,
  models: { countries: Country, shelves: Shelf, books: Book, people: Person, odds: Odd, logs: Log, titles: BookTitle },
});

eachEngine('a composite key finds, includes, filters and saves', async ({ shelves, books, lines }) => {
  const found = await books.find({ where: { id: op.ne(3) }, include: { shelf: true }, orderBy: 'id' });
  expect(found.map(({ shelf }) => shelf && `${shelf.room}${shelf.place}`)).toEqual(['a1', 'b2', null]);
  expect(await shelves.get({ room: 'a', place: '1' })).toBe(found[0].shelf);
  expect(await books.count({ where: { shelf: op.has({ countryCode: 'NP' }) } })).toBe(2);
  expect((await failure(shelves.get('a'))).message).toContain('an object with room, place');

  await shelves.create({ room: 'c', place: 7, books: [found[0], { title: 'new' }] }).save();
  expect(await lines("SELECT title FROM book WHERE room = 'c' AND place = 7 ORDER BY id")).toEqual(['one', 'new']);
  await shelves.delete(await shelves.find({ where: { books: op.none() } }));
  expect(await lines('SELECT room, place FROM shelf ORDER BY 1')).toEqual(['a 2', 'b 2', 'c 7']);
});

eachEngine(
  'a key may refer to a unique column, and loaded children follow when that changes',
  async ({ countries, lines, sent }) => {
    const nepal = await countries.get(1, { include: { shelves: { include: { country: true } } } });
    nepal.code = 'XX';
    await nepal.save();
    expect(nepal.shelves.map(({ countryCode, country }) => [countryCode, country === nepal])).toEqual(
      Array(2).fill(['XX', true]),
    );
    expect(await lines("SELECT COUNT(*) FROM shelf WHERE country_code = 'XX'")).toEqual(['2']);
    expect(await sent(() => nepal.save())).toEqual([]);
  },
);

eachEngine('a hasOneThrough loads, is replaced, and is cleared', async ({ books, people, lines }) => {
  const book = await books.get(1);
  book.borrower = await people.get(2);
  await book.save();
  expect(await lines('SELECT person_id FROM loan')).toEqual(['2']);
  expect((await books.get(1, { include: { borrower: true }, plain: true })).borrower.name).toBe('Bo');
  book.borrower = null;
  await book.save();
  expect(await lines('SELECT person_id FROM loan')).toEqual([]);
});

eachEngine('a many-to-many to the same model has a direction', async ({ people, lines }) => {
  const [ada, bo] = await people.find({ include: { friends: true }, orderBy: 'id' });
  ada.friends.push(bo);
  bo.friends.push(ada);
  await ada.save();
  ada.friends.pop();
  await people.save([ada, bo]);
  expect(await lines('SELECT person_id, friend_id FROM friendship')).toEqual(['2 1']);
});

eachEngine('columns named like methods, or like nothing in JavaScript, work', async ({ orm, odds, engine }) => {
  const names = (await odds.metadata()).attributes.slice(1, -1);
  const odd = await odds.save(odds.create(Object.fromEntries(names.map((name, at) => [name, at + 1]))));
  expect(odd.twice).toBe(2);
  odd.save = 10;
  await odds.save(odd);
  expect(odd.twice).toBe(engine === 'mysql' ? 2 : 20);
  orm.clear();
  expect(JSON.parse(JSON.stringify(await odds.findOne({ where: { changes: 2 } })))).toEqual({
    id: odd.id,
    save: 10,
    changes: 2,
    constructor: 3,
    [names[3]]: 4,
    [names[4]]: 5,
    twice: 20,
  });
  expect((await odds.save(odds.create())).save).toBeNull();
});

eachEngine('views and tables with no key can be read', async ({ logs, titles }) => {
  const [first, second] = await logs.find();
  expect([first.line, second.line, first === second]).toEqual(['same', 'same', false]);
  expect(await titles.count({ where: { title: op.startsWith('t') } })).toBe(2);
  first.line = 'edited';
  expect((await failure(logs.save(first))).message).toContain('Log has no primary key');
});

eachEngine('a join table without a unique key gets no pair twice', async ({ people, bare, lines }) => {
  await bare('INSERT INTO friendship VALUES (1, 2)');
  const ada = await people.get(1);
  ada.friends = [await people.get(2), ada];
  await ada.save();
  expect(await lines('SELECT * FROM friendship ORDER BY friend_id')).toEqual(['1 1', '1 2']);
});
