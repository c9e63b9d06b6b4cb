import { op } from '@tenon/model-core';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { failure, modelTests } from '../../../model-core/src/test-support/model-tests';
import { RelationSpec } from '../definition/relations';
import { RELATION_KINDS } from './relation-kinds';
import type { RelationRules } from './relation-rules';

/** A kind that Tenon lacks: children that refer to the owner's `code`, and can be added but never taken out. */
const appendOnly: RelationRules = {
  many: true,
  optionNames: [],
  findKeys: (_, find) => ({ key: find('target', 'owner', { foreignKey: 'subject', references: 'code' }) }),
  matchesOneRow: false,
  followsOwnerKey: false,
  followsMemberKey: true,
  usesJoinTable: false,
  members: {
    add: (writes) => writes.setForeignKey(),
    remove: () => {
      throw new Error('History cannot be rewritten.');
    },
  },
};
Object.assign(RELATION_KINDS, { appendOnly });

class Account extends Model {}
class Entry extends Model {}
defineModel(Account, { relations: { history: new RelationSpec('appendOnly', () => Entry, undefined) } });

const eachEngine = modelTests({
  schema: `
    CREATE TABLE account (id ID, code varchar(5) NOT NULL);
    CREATE TABLE entry (id ID, subject varchar(5), note varchar(10));`,
  rows: `
    INSERT INTO account VALUES (1, 'a'), (2, 'b');
    INSERT INTO entry VALUES (1, 'a', 'opened'), (2, 'b', 'closed');`,
  models: { accounts: Account },
});

eachEngine('a newly registered kind of relation is included and filtered by', async ({ accounts }) => {
  const found = await accounts.find({ where: { history: op.some({ note: 'closed' }) }, include: { history: true } });
  expect(found.map(({ code, history }) => [code, history.map(({ note }) => note)])).toEqual([['b', ['closed']]]);
});

eachEngine('a newly registered kind of relation decides how it is saved', async ({ accounts, lines }) => {
  const account = await accounts.create({ code: 'c', history: [{ note: 'new' }] }).save();
  account.history.pop();

  expect((await failure(account.save())).message).toBe('History cannot be rewritten.');
  expect(await lines("SELECT subject FROM entry WHERE note = 'new'")).toEqual(['c']);
});

eachEngine('a newly registered kind of relation takes only its own options', async () => {
  expect(() => new RelationSpec('appendOnly', () => Entry, { cascade: false })).toThrow(/cascade/);
});
