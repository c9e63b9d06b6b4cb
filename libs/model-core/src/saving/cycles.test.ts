import { belongsTo, hasMany } from '@tenon/model-mapping';
import { defineModel } from '@tenon/repository';
import { expect } from 'vitest';
import { failure, modelTests } from '../test-support/model-tests';

class Node {}
class Team {}
class Player {}
class Hen {}
class Egg {}
defineModel(Node, { relations: { next: belongsTo(() => Node, 'nextId') } });
defineModel(Team, {
  relations: { captain: belongsTo(() => Player, 'captainId'), players: hasMany(() => Player, 'teamId') },
});
defineModel(Player, { relations: { team: belongsTo(() => Team, 'teamId') } });
defineModel(Hen, { relations: { egg: belongsTo(() => Egg, 'eggId') } });
defineModel(Egg, { relations: { hen: belongsTo(() => Hen, 'henId') } });

const eachEngine = modelTests({
  schema: (engine) => `
    CREATE TABLE node (id ID, next_id integer, name varchar(10), FOREIGN KEY (next_id) REFERENCES node (id));
    CREATE TABLE team (id ID, captain_id integer);
    CREATE TABLE player (id ID, team_id integer NOT NULL, FOREIGN KEY (team_id) REFERENCES team (id));
    CREATE TABLE hen (id ID, egg_id integer NOT NULL UNIQUE ${engine === 'sqlite' ? 'REFERENCES egg (id) DEFERRABLE INITIALLY DEFERRED' : ''});
    CREATE TABLE egg (id ID, hen_id integer NOT NULL, FOREIGN KEY (hen_id) REFERENCES hen (id));
    ${engine === 'sqlite' ? '' : `ALTER TABLE hen ADD FOREIGN KEY (egg_id) REFERENCES egg (id) ${engine === 'postgres' ? 'DEFERRABLE' : ''};`}`,
  models: { nodes: Node, teams: Team, players: Player, hens: Hen, eggs: Egg },
});

eachEngine(
  'new records that refer to each other are inserted, and then linked',
  async ({ teams, players, sent, lines }) => {
    const team = teams.create({ players: [players.create(), players.create()] });
    team.captain = team.players[1];
    expect(await sent(() => teams.save(team))).toEqual([
      'BEGIN',
      'INSERT team',
      'INSERT player',
      'UPDATE team captain_id',
      'COMMIT',
    ]);
    expect(await lines('SELECT captain_id FROM team')).toEqual([`${team.players[1].id}`]);
    expect(team.captainId).toBe(team.captain.id);
    expect(await sent(() => teams.save(team))).toEqual([]);
  },
);

eachEngine('a record can refer to itself', async ({ nodes, sent, lines }) => {
  const [generated, given] = [nodes.create(), nodes.create({ id: 7 })];
  given.next = given;
  generated.next = generated;
  expect(await sent(() => nodes.save(given))).toEqual(['INSERT node']);
  expect(await sent(() => nodes.save(generated))).toEqual(['BEGIN', 'INSERT node', 'UPDATE node next_id', 'COMMIT']);
  expect(await lines('SELECT COUNT(*) FROM node WHERE id = next_id')).toEqual(['2']);
});

eachEngine('a ring is broken once, and what only hangs on it not at all', async ({ nodes, sent, lines }) => {
  const [tail, a, b, c] = ['tail', 'a', 'b', 'c'].map((name) => nodes.create({ name }));
  [tail.next, a.next, b.next, c.next] = [a, b, c, a];
  expect((await sent(() => nodes.save(tail))).filter((statement) => statement.startsWith('UPDATE'))).toHaveLength(1);
  expect(await lines('SELECT n.name, m.name AS next FROM node n JOIN node m ON m.id = n.next_id ORDER BY 1')).toEqual([
    'a b',
    'b c',
    'c a',
    'tail a',
  ]);
});

eachEngine(
  'a chain of any length is walked without recursion',
  async ({ orm, nodes, sent }) => {
    const length = 30_000;
    await nodes.insertMany(Array.from({ length }, (_, at) => ({ id: at + 1, nextId: at === 0 ? null : at })));
    const all = await nodes.find({ include: { next: true }, orderBy: 'id' });
    all[0].name = 'far';
    expect(await sent(() => nodes.save(all.at(-1)))).toEqual(['UPDATE node name']);
    expect(await sent(() => orm.saveAll())).toEqual([]);
  },
  { engines: ['sqlite'] },
);

const pair = ({ hens, eggs }, hen = {}, egg = {}) => {
  const made = hens.create({ ...hen, egg: eggs.create(egg) });
  return (made.egg.hen = made);
};

eachEngine(
  'a cycle of NOT NULL keys works where a constraint is deferrable',
  async (context) => {
    const made = [pair(context), pair(context), pair(context, { id: 1 }, { id: 1 })];
    await context.hens.save(made);
    expect(
      await context.lines('SELECT COUNT(*) FROM hen JOIN egg ON egg.id = hen.egg_id AND egg.hen_id = hen.id'),
    ).toEqual(['3']);
    expect(made.map(({ eggId }) => eggId)).toEqual(made.map(({ egg }) => egg.id));
  },
  { engines: ['postgres', 'sqlite'] },
);

eachEngine(
  'elsewhere the error shows the cycle, and nothing is sent',
  async (context) => {
    const hen = pair(context);
    let error;
    expect(await context.sent(async () => (error = await failure(context.hens.save(hen))))).toEqual([]);
    expect(error.message).toContain('Hen.eggId -> Egg.henId -> Hen');
  },
  { engines: ['mysql'] },
);
