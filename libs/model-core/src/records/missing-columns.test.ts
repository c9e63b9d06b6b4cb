import { hasMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { failure, modelTests } from '../test-support/model-tests';
import { rollBack } from '../test-support/transactions';

class Team extends Model {}
class Member extends Model {
  tier = 'free';
  tags = [];
}
defineModel(Team, { relations: { members: hasMany(() => Member) } });
defineModel(Member, { columns: { nickname: 'nick_name', tier: { allowEmpty: false }, tags: { hidden: true } } });

const eachEngine = modelTests({
  schema: `
    CREATE TABLE team (id ID, name varchar(20));
    CREATE TABLE member (id ID, team_id integer, name varchar(20), FOREIGN KEY (team_id) REFERENCES team (id));`,
  rows: "INSERT INTO team (id, name) VALUES (1, 'red'); INSERT INTO member (id, team_id, name) VALUES (1, 1, 'Ada');",
  models: { teams: Team, members: Member },
});
const NAMES = 'SELECT name FROM member ORDER BY id';

for (const [how, save] of Object.entries({
  'a new record': ({ members }) => members.create({ name: 'Bo', nickname: 'B' }).save(),
  'a record made with new': ({ members }) => members.save(Object.assign(new Member(), { name: 'Bo', nickname: 'B' })),
  'a loaded record': async ({ members }) => (await members.get(1)).assign({ name: 'Ava', nickname: 'A' }).save(),
  'a record with no other edit': async ({ orm, members }) => (((await members.get(1)).tier = 'gold'), orm.saveAll()),
  'a child, in place': async ({ teams }) => {
    const team = await teams.get(1, { include: { members: true } });
    team.members[0].tags.push('captain');
    await team.save();
  },
  'a record, by a hook': async ({ orm, members }) => {
    orm.on('beforeSave', ({ record }) => void (record.nickname = 'A'));
    await (await members.get(1)).assign({ name: 'Ava' }).save();
  },
})) {
  eachEngine(`a declared column that the table lacks cannot be set on ${how}`, async (context) => {
    expect(await failure(save(context))).toMatchObject({
      code: 'UNKNOWN_COLUMN',
      table: 'member',
      message: expect.stringMatching(/^Member\.(nickname|tier|tags) is set/),
    });
    expect(await context.lines(NAMES)).toEqual(['Ada']);
  });
}

eachEngine('the model works as long as such fields keep the class’s values', async ({ orm, members, lines }) => {
  const ada = await members.get(1);
  await rollBack(orm, () => void (ada.tier = 'gold'));
  await members.save([ada.assign({ name: 'Ava' }), members.create({ name: 'Bo' })]);
  ada.nickname = 'A';
  await (await ada.refresh()).save();
  expect(await lines(NAMES)).toEqual(['Ava', 'Bo']);
});

eachEngine('an edit of a column that has been dropped since the record was loaded is refused', async (context) => {
  const { orm, teams, lines } = context;
  await orm.db.execute('ALTER TABLE team ADD motto varchar(20)');
  await orm.db.execute("UPDATE team SET motto = 'go'");
  const team = await teams.get(1);
  await context.bare('ALTER TABLE team DROP COLUMN motto');

  expect((await failure(team.assign({ name: 'blue', motto: 'stop' }).save())).code).toBe('UNKNOWN_COLUMN');
  team.motto = 'go';
  await team.save();
  expect(await lines('SELECT name FROM team')).toEqual(['blue']);
});

eachEngine('a column that another program has added since is found, and stored', async ({ members, bare, lines }) => {
  const ada = await members.get(1);
  await bare('ALTER TABLE member ADD nick_name varchar(20)');
  try {
    await ada.assign({ nickname: 'A' }).save();
    expect(await lines('SELECT nick_name FROM member')).toEqual(['A']);
  } finally {
    await bare('ALTER TABLE member DROP COLUMN nick_name');
  }
});
