import { BelongsTo, Model, Table } from '@tenon/repository';
import { eachEngine } from '@tenon/testing';
import { expect } from 'vitest';
import { eachOwnPlace, failure, Note, ormForTest } from '../test-support/fleet';

@Table()
class Tag extends Model {
  declare id: number;
  declare noteId: number;
  @BelongsTo(() => Note, 'noteId') note?: Note;
}

eachOwnPlace("another tenant's record cannot be used", async ({ options, bare, textsOf }) => {
  for (const id of ['acme', 'bolt']) {
    await bare(id, 'CREATE TABLE tag (id INTEGER PRIMARY KEY, note_id INTEGER); INSERT INTO tag VALUES (1, 1)');
  }
  const orm = await ormForTest(options);
  const [notes, tags] = [orm.repository(Note), orm.repository(Tag)];
  const [note, tag] = await orm.withTenant('acme', () => Promise.all([notes.get(1), tags.get(1)]));
  note.text = 'changed';
  const uses = [
    () => notes.save(note),
    () => note.save(),
    () => notes.delete(note),
    () => notes.refresh(note),
    () => tags.getRelated(tag, 'note'),
    async () => tags.save(tags.create({ id: 2, note })),
    async () => tags.save(Object.assign(await tags.get(1), { note })),
  ];

  for (const use of uses)
    await expect(orm.withTenant('bolt', use), String(use)).rejects.toMatchObject(failure('CROSS_TENANT'));

  expect([await textsOf('acme'), await textsOf('bolt')]).toEqual([['acme'], ['bolt']]);
  expect(await bare('bolt', 'SELECT id FROM tag')).toEqual([{ id: 1 }]);
});

eachEngine(
  'ids that only some collations take for one stay apart in shared tables',
  async ({ url, serverUrl, name, bare }) => {
    await bare('CREATE TABLE note (id INTEGER PRIMARY KEY, text VARCHAR(20), tenant_id VARCHAR(20))');
    const ids = ['straße', 'strase', 'møller', 'moller', '😀', '😁', "x' OR '1' = '1"];
    const orm = await ormForTest({ servers: { main: serverUrl }, tenants: { registry: url } });
    const notes = orm.repository(Note);
    for (const [at, id] of ids.entries()) {
      await orm.tenants.add({ id, database: name, shared: true });
      await orm.withTenant(id, () => notes.insertMany([{ id: at, text: id }]));
    }

    for (const id of ids) expect(await orm.withTenant(id, () => notes.find())).toMatchObject([{ text: id }]);
    for (const id of ['straße', 'møller', '😀']) await orm.tenants.remove(id, { drop: true });

    expect((await bare('SELECT id FROM note ORDER BY id')).map(({ id }) => id)).toEqual([1, 3, 5, 6]);
  },
);
