import { belongsTo, hasMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { modelTests } from '../test-support/model-tests';
import { watchWarnings } from '../test-support/warnings';

class Link extends Model {}
defineModel(Link, {
  relations: { parent: belongsTo(() => Link, 'parentId'), children: hasMany(() => Link, 'parentId') },
});

const eachEngine = modelTests({
  schema: 'CREATE TABLE link (id ID, parent_id integer, password_hash varchar(20));',
  models: { links: Link },
});
const ONCE = { engines: ['sqlite'] };

function chain(links, length, relation) {
  let head = links.create({ id: 1 });
  for (let id = 2; id <= length; id++) head = links.create({ id, [relation]: relation === 'parent' ? head : [head] });
  return head;
}

function lengthOf(plain, relation) {
  let length = 0;
  for (let link = plain; link; link = [link[relation]].flat()[0]) length++;
  return length;
}

for (const relation of ['parent', 'children']) {
  eachEngine(
    `JSON.stringify of a chain by ${relation} works, or is LIMIT_EXCEEDED`,
    async ({ links }) => {
      const outcomes = [150, 600, 1000, 1500, 2000, 2500, 3000, 4000, 6000, 20_000].map((length) => {
        try {
          return (
            lengthOf(JSON.parse(JSON.stringify([{ data: chain(links, length, relation) }]))[0].data, relation) ===
            length
          );
        } catch (error) {
          return error.code ?? error;
        }
      });
      expect(outcomes.join()).toMatch(/^true,true(,true)*(,LIMIT_EXCEEDED)+$/);
      expect(lengthOf(chain(links, 20_000, relation).toJSON(), relation)).toBe(20_000);
    },
    ONCE,
  );
}

eachEngine(
  'a name in hidden that is no field is reported once',
  async ({ orm, open }) => {
    const warnings = watchWarnings();
    class Secret extends Model {
      scratch = 1;
    }
    const relations = { parent: belongsTo(() => Link, 'parentId') };
    defineModel(Secret, { table: 'link', relations, hidden: ['password_hash', 'parentId', 'parent', 'scratch'] });
    for (const each of [orm, await open()]) await each.repository(Secret).find();

    expect(await warnings()).toEqual([
      'Secret lists "password_hash" in `hidden`: it has no such field. Did you mean "passwordHash"?',
    ]);
  },
  ONCE,
);
