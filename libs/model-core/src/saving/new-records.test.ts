import { expect } from 'vitest';
import { failure, modelTests } from '../test-support/model-tests';

class Item {
  id = 0;
  name = '';
}
class Part {}
class Reading {}
class Diary {}

const eachEngine = modelTests({
  schema: (engine) => `
    CREATE TABLE item (id ID, name varchar(10));
    CREATE TABLE part (id ID);
    CREATE TABLE reading (taken ${engine === 'postgres' ? 'timestamp(0)' : 'datetime'} PRIMARY KEY, level integer);
    ${engine === 'postgres' ? "CREATE TYPE mood AS ENUM ('up', 'down'); CREATE TABLE diary (id ID, moods mood[]);" : ''}`,
  models: { items: Item, parts: Part, readings: Reading, diaries: Diary },
});

eachEngine('a key that the class starts as 0 is left to the server', async ({ items, lines }) => {
  const both = [new Item(), items.create({ name: 'second' })];
  await items.save(both);
  expect(both.map(({ id }) => String(id))).toEqual(await lines('SELECT id FROM item WHERE id > 0 ORDER BY id'));
});

eachEngine('a record that was given the key 0 holds the key of its row', async ({ parts, lines }) => {
  const part = await parts.save(parts.create({ id: 0 }));
  expect(await lines('SELECT id FROM part')).toEqual([String(part.id)]);
});

eachEngine('a key that is finer than its column still finds its row', async ({ readings, lines }) => {
  const reading = await readings.save(readings.create({ taken: new Date('2026-01-02T03:04:05.678Z'), level: 1 }));
  reading.level = 2;
  await readings.save(reading);
  expect(await lines('SELECT level FROM reading')).toEqual(['2']);
  expect(await readings.findOne()).toBe(reading);
});

eachEngine(
  'the elements of an array of enums are checked before any SQL',
  async ({ diaries }) => {
    await diaries.save(diaries.create({ moods: ['up', null] }));
    const error = await failure(diaries.save(diaries.create({ moods: ['up', 'sideways'] })));
    expect(error.issues).toMatchObject([{ field: 'moods', rule: 'enum' }]);
  },
  { engines: ['postgres'] },
);
