import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { z } from 'zod';
import { failure, modelTests } from '../test-support/model-tests';

class Member extends Model {}

const eachEngine = modelTests({
  schema: (engine) => `
    ${engine === 'postgres' ? "CREATE TYPE grade AS ENUM ('low', 'high');" : ''}
    CREATE TABLE member (
      id ID, name varchar(5) NOT NULL, email varchar(30) NOT NULL, club varchar(10), age smallint, fee decimal(4, 2),
      grade ${{ postgres: 'grade', mysql: "enum('low', 'high')", sqlite: 'text' }[engine]});`,
  rows: "INSERT INTO member (id, name, email, club) VALUES (1, 'Ada', 'ada@example.com', 'chess');",
  models: { members: Member },
});

const faults = async (work) => {
  const error = await failure(work);
  expect(error.code).toBe('VALIDATION_FAILED');
  return error.issues.map(({ field, rule }) => `${field} ${rule}`);
};

const variant = (orm, options, base = Model) => orm.repository(defineModel(class Member extends base {}, options));

eachEngine('every field at fault is listed, before any SQL', async ({ members, sent, engine }) => {
  const made = [
    members.create({ name: 'secret name', age: 'old', fee: 100 }),
    members.create({ name: null, email: '', age: 40_000, grade: 'middle' }),
  ];
  let found;
  expect(await sent(async () => (found = await faults(members.save(made))))).toEqual([]);
  expect(found).toEqual([
    'name length',
    'email notNull',
    'age type',
    'fee range',
    'name notNull',
    ...(engine === 'sqlite' ? [] : ['age range', 'grade enum']),
  ]);
  expect((await failure(members.save(made))).message).not.toContain('secret');
});

eachEngine('length is counted in characters, and an empty string is a value', async ({ orm, members, lines }) => {
  await members.create({ name: '😀😀😀😀😀', email: '' }).save();
  expect(await lines("SELECT name FROM member WHERE email = ''")).toEqual(['😀😀😀😀😀']);
  expect(
    await faults(
      variant(orm, { columns: { email: { allowEmpty: false } } })
        .create({ name: 'a', email: '' })
        .save(),
    ),
  ).toEqual(['email notEmpty']);
});

eachEngine('what a hook sets after validation is still checked against the column', async ({ orm, members }) => {
  orm.on('beforeUpdate', ({ record }) => void (record.name = 'too long'));
  expect(await faults((await members.get(1)).assign({ age: 1 }).save())).toEqual(['name length']);
});

eachEngine('a validation hook and Standard Schemas add their own faults', async ({ orm }) => {
  class Checked extends Model {
    validation() {
      return { club: this.club === 'none' && 'is closed' };
    }
  }
  const members = variant(
    orm,
    { columns: { email: { validate: z.email() } }, validate: z.object({ age: z.number().min(18) }) },
    Checked,
  );
  const member = members.create({ name: 'too long', email: 'nope', age: 3, club: 'none' });
  expect(await faults(member.save())).toEqual(['name length', 'email schema', 'age schema', 'club validation']);
  await member.assign({ name: 'Bo', email: 'bo@example.com', age: 30, club: 'go' }).save();
  expect(member.id).toBeGreaterThan(1);
});

eachEngine('uniqueness is checked in the table and within the save', async ({ orm, sent }) => {
  const members = variant(orm, { columns: { email: { unique: true } }, unique: [['name', 'club']] });
  const make = (name, email, club) => members.create({ name, email, club });
  expect(await faults(make('Ada', 'ada@example.com', 'chess').save())).toEqual(['email unique', 'name unique']);
  expect(await faults(members.save([make('a', 'same'), make('b', 'same')]))).toEqual(['email unique']);
  await members.save([make('Ada', 'one', null), make('Ada', 'two', null)]);
  const ada = await members.get(1);
  expect(await sent(() => ada.assign({ age: 36 }).save())).toEqual(['UPDATE member age']);
});
