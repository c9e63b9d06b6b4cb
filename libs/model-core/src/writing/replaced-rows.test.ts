import { manyToMany } from '@tenon/model-mapping';
import { createOrm } from '@tenon/orm';
import { defineModel, Model } from '@tenon/repository';
import { databaseForTest } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { op } from '../index';

class Item extends Model {}
class Tag extends Model {}
defineModel(Item, {
  relations: { tags: manyToMany(() => Tag, { through: 'item_tag', foreignKey: 'itemId', otherKey: 'tagId' }) },
});
const DeclaredItem = defineModel(class DeclaredItem extends Model {}, {
  table: 'item',
  columns: { id: { type: 'integer', primary: true }, code: { type: 'text' } },
});

async function open() {
  const { serverUrl, name, bare } = await databaseForTest('sqlite');
  await bare(`
    CREATE TABLE item (id INTEGER PRIMARY KEY ON CONFLICT REPLACE, tenant_id text NOT NULL, code text, slug text,
      UNIQUE (CODE COLLATE NOCASE) on /* any */ conflict replace, UNIQUE (tenant_id, slug) ON CONFLICT REPLACE);
    CREATE TABLE tag (id INTEGER PRIMARY KEY, tenant_id text NOT NULL, name text, UNIQUE (TENANT_ID, name) ON CONFLICT REPLACE);
    CREATE TABLE item_tag (tenant_id text NOT NULL, item_id integer, tag_id integer UNIQUE ON CONFLICT REPLACE);
    INSERT INTO item VALUES (1, 'a', 'theirs', 's'), (2, 'b', 'ours', 's');
    INSERT INTO tag VALUES (1, 'b', 'red'), (2, 'a', 'red');
    INSERT INTO item_tag VALUES ('a', 1, 1);`);
  const orm = await createOrm({
    servers: { main: serverUrl },
    tenants: ['a', 'b'].map((id) => ({ id, database: name, shared: true })),
    models: [Item, Tag],
  });
  onTestFinished(() => orm.close());
  const lines = async (table) => (await bare(`SELECT * FROM ${table}`)).map((row) => Object.values(row).join(' '));
  const [items, tags, declared] = [Item, Tag, DeclaredItem].map((model) => orm.repository(model));
  return { orm, items, tags, declared, lines, asB: (work) => orm.withTenant('b', work) };
}

test('ON CONFLICT REPLACE never deletes another tenant’s row', async () => {
  const { orm, items, tags, declared, lines, asB } = await open();
  const writes = {
    insert: () => items.create({ code: 'THEIRS' }).save(),
    insertKey: () => items.create({ id: 1 }).save(),
    declared: () => declared.save(declared.create({ id: 3, code: 'theirs' })),
    update: async () => (await items.get(2)).assign({ code: 'theirs' }).save(),
    insertMany: () => items.insertMany([{ code: 'new' }, { code: 'theirs' }]),
    upsertNew: () => items.upsert({ id: 3, code: 'theirs' }),
    upsertOld: () => items.upsert({ id: 2, code: 'theirs' }),
    updateWhere: () => items.updateWhere({ id: 2 }, { code: 'theirs' }),
    computed: () => items.updateWhere({ id: 2 }, { id: op.decrement(1) }),
    languageUpdate: () => orm.query("UPDATE Item SET code = 'theirs' WHERE id = 2"),
    languageInsert: () => orm.query('INSERT INTO Item (id) SELECT i.id - 1 FROM Item i'),
    joinRow: async () => {
      const item = await items.get(2);
      item.tags = [await tags.get(1)];
      await item.save();
    },
  };
  for (const [name, write] of Object.entries(writes)) {
    const outcome = () => write().catch((error) => error.code);
    expect(await asB(outcome), name).toBe('UNIQUE_VIOLATION');
    expect(await asB(() => orm.db.transaction(outcome)), `${name}, caught in a transaction`).toBe('UNIQUE_VIOLATION');
    expect(await lines('item'), name).toEqual(['1 a theirs s', '2 b ours s']);
    expect(await lines('item_tag'), name).toEqual(['a 1 1']);
  }
});

test('ON CONFLICT REPLACE still replaces the tenant’s own rows', async () => {
  const { items, tags, lines, asB } = await open();

  await asB(async () => {
    await items.create({ id: 3, code: 'second', slug: 's' }).save();
    await items.insertMany([{ id: 4, code: 'second', slug: 't' }]);
    await tags.create({ id: 3, name: 'red' }).save();
  });

  expect(await lines('item')).toEqual(['1 a theirs s', '4 b second t']);
  expect((await lines('tag')).sort()).toEqual(['2 a red', '3 b red']);
});
