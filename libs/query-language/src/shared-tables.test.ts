import { sql } from '@tenon/dialect';
import { op } from '@tenon/model-core';
import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { createOrm } from '@tenon/orm';
import { defineModel } from '@tenon/repository';
import { ENGINES, hasEngine, scratchDatabase } from '@tenon/testing';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { failure } from '../../model-core/src/test-support/model-tests';

class Team {}
class Member {}
class Tag {}
defineModel(Team, { relations: { members: hasMany(() => Member, 'teamId') } });
defineModel(Member, {
  softDelete: 'gone',
  relations: {
    team: belongsTo(() => Team, 'teamId'),
    tags: manyToMany(() => Tag, { through: 'member_tag', foreignKey: 'memberId', otherKey: 'tagId' }),
  },
});

// The tenants use the same ids, so that any join without its guard would find the other's rows.
const SCHEMA = `
  CREATE TABLE team (tenant_id varchar(9) NOT NULL, id integer NOT NULL, name varchar(20), PRIMARY KEY (tenant_id, id));
  CREATE TABLE tag (tenant_id varchar(9) NOT NULL, id integer NOT NULL, name varchar(20), PRIMARY KEY (tenant_id, id));
  CREATE TABLE member (tenant_id varchar(9) NOT NULL, id integer NOT NULL, team_id integer, name varchar(20), gone boolean, PRIMARY KEY (tenant_id, id));
  CREATE TABLE member_tag (tenant_id varchar(9) NOT NULL, member_id integer NOT NULL, tag_id integer NOT NULL);`;
const ROWS = `
  DELETE FROM team; DELETE FROM tag; DELETE FROM member; DELETE FROM member_tag;
  INSERT INTO team VALUES ('acme', 1, 'red'), ('acme', 2, 'blue'), ('bolt', 1, 'B1'), ('bolt', 2, 'B2'), ('bolt', 3, 'B3');
  INSERT INTO tag VALUES ('acme', 1, 'lead'), ('bolt', 1, 'B4'), ('bolt', 2, 'B5');
  INSERT INTO member VALUES ('acme', 1, 1, 'ann', NULL), ('acme', 2, 3, 'bob', NULL), ('acme', 3, 2, 'left', TRUE), ('bolt', 1, 2, 'B6', NULL), ('bolt', 2, 1, 'B7', NULL);
  INSERT INTO member_tag VALUES ('acme', 1, 1), ('acme', 1, 2), ('bolt', 2, 1);`;

const asLines = (rows) => rows.map((row) => Object.values(row).map(String).join(' ')).sort();

describe.each(ENGINES.filter(hasEngine))('tenants in shared tables [%s]', (engine) => {
  let database, orm, teams, members;
  beforeAll(async () => {
    database = await scratchDatabase(engine);
    await database.bare(SCHEMA);
    const tenants = ['acme', 'bolt'].map((id) => ({ id, server: 'main', database: database.name, shared: true }));
    orm = await createOrm({ servers: { main: database.serverUrl }, tenants, models: [Team, Member, Tag] });
    [teams, members] = [orm.repository(Team), orm.repository(Member)];
  });
  beforeEach(() => database.bare(ROWS).then(() => undefined));
  afterAll(async () => {
    await orm.close();
    await database.drop();
  });
  const acme = (work) => orm.withTenant('acme', work);
  const rowsOf = async (table, tenant) =>
    asLines(await database.bare(`SELECT id, name FROM ${table} WHERE tenant_id = '${tenant}'`));

  test('no part of a model query sees the rows of another tenant, or deleted ones', async () => {
    const answers = {
      "SELECT name FROM Team WHERE 1 = 1 OR tenantId = 'bolt'": ['blue', 'red'],
      "SELECT name FROM Team WHERE tenantId = 'bolt'": [],
      'SELECT t.name a, m.name b FROM Team t JOIN t.members m': ['red ann'],
      'SELECT t.name a, m.name b FROM Team t LEFT JOIN t.members m': ['blue null', 'red ann'],
      'SELECT t.name a, m.name b FROM Team t RIGHT JOIN t.members m': ['null bob', 'red ann'],
      'SELECT t.name a, m.name b FROM Team t LEFT JOIN Member m ON m.teamId = t.id OR m.id = 3': [
        'blue null',
        'red ann',
      ],
      'SELECT m.name a, g.name b FROM Member m LEFT JOIN m.tags g': ['ann lead', 'bob null'],
      'SELECT m.name a, g.name b FROM Member m RIGHT JOIN m.tags g': ['ann lead'],
      'SELECT t.name a, m.name b, g.name c FROM Tag g RIGHT JOIN Member m ON m.id = g.id RIGHT JOIN m.team t': [
        'blue null null',
        'red ann lead',
      ],
      'SELECT g.name a, m.name b FROM Tag g CROSS JOIN Team t RIGHT JOIN Member m ON m.teamId = t.id': [
        'lead ann',
        'null bob',
      ],
      'SELECT COUNT(*) FROM Team, Member, Tag': ['4'],
      'SELECT (SELECT COUNT(*) FROM Team t) FROM Tag t': ['2'],
      'SELECT name FROM Member WHERE teamId IN (SELECT id FROM Team)': ['ann'],
      'SELECT name FROM Team team WHERE EXISTS (SELECT 1 FROM Member Team WHERE Team.teamId = team.id)': ['red'],
      'SELECT name FROM (SELECT * FROM Tag) _t1': ['lead'],
      'SELECT name FROM Tag UNION SELECT name FROM Member': ['ann', 'bob', 'lead'],
      "WITH team AS (SELECT 'acme' AS tenant_id, name FROM Tag) SELECT name FROM Team UNION ALL SELECT name FROM team":
        ['blue', 'lead', 'red'],
      'WITH RECURSIVE n AS (SELECT 0 AS id UNION ALL SELECT t.id FROM n JOIN Team t ON t.id = n.id + 1) SELECT MAX(id) FROM n':
        ['2'],
    };

    const found = {};
    for (const text of Object.keys(answers)) found[text] = await acme(() => orm.query(text)).then(asLines, String);

    expect(found).toEqual(answers);
  });

  test('one builder, and one text, serve each tenant with its own rows', async () => {
    const query = teams
      .query()
      .with('people', members.query().select('teamId', 'name'))
      .leftJoin('people', 'p', (q) => ({ 'p.teamId': q.field('id') }))
      .where(op.or({ members: op.some() }, { id: op.gt(0) }))
      .select((q) => ({ team: 'name', person: 'p.name', tags: q.from(Tag).select((inner) => ({ n: inner.count() })) }));
    const ask = (id) =>
      orm.withTenant(id, async () => [asLines(await query.all()), asLines(await orm.query('SELECT name FROM Tag'))]);

    expect(await Promise.all([ask('acme'), ask('bolt')])).toEqual([
      [['blue null 1', 'red ann 1'], ['lead']],
      [
        ['B1 B7 2', 'B2 B6 2', 'B3 null 2'],
        ['B4', 'B5'],
      ],
    ]);
    expect(await acme(() => members.query().withDeleted().count())).toBe(3);
    expect((await failure(query.all())).code).toBe('NO_TENANT');
    expect((await failure(orm.query('SELECT 1'))).code).toBe('NO_TENANT');
  });

  test("writes reach only the tenant's own rows, and read only those", async () => {
    await acme(async () => {
      await orm.query("UPDATE Team SET name = name || (SELECT COUNT(*) FROM Tag) WHERE id = 1 OR tenantId = 'bolt'");
      await orm.query('DELETE FROM Team WHERE id NOT IN (SELECT teamId FROM Member) OR id = 3');
      await orm.query('INSERT INTO Tag (id, name) SELECT id + 10, name FROM Member');
      await orm.query("INSERT INTO Tag (id, name) VALUES (20, 'plain')");
      await orm.query("INSERT INTO Tag (id, name, tenantId) VALUES (20 + 1, 'sum', 'acme')");
    });

    expect(await rowsOf('team', 'acme')).toEqual(['1 red1']);
    expect(await rowsOf('tag', 'acme')).toEqual(['1 lead', '11 ann', '12 bob', '20 plain', '21 sum']);
    expect([await rowsOf('team', 'bolt'), await rowsOf('tag', 'bolt')]).toEqual([
      ['1 B1', '2 B2', '3 B3'],
      ['1 B4', '2 B5'],
    ]);
  });

  test('no statement can give a row to another tenant', async () => {
    for (const text of [
      "UPDATE Tag SET tenantId = 'bolt', id = 9",
      "UPDATE Tag SET tenantId = LOWER('BOLT'), id = 9",
      'UPDATE Tag SET tenantId = NULL',
      "INSERT INTO Tag (id, tenantId) VALUES (9, 'bolt')",
      "INSERT INTO Tag (id, tenantId) VALUES (8 + 1, 'bolt')",
      "INSERT INTO Tag (id, tenantId) VALUES (9, 'bo' || 'lt')",
      "INSERT INTO Tag (id, tenantId) SELECT 9, 'bolt'",
    ]) {
      expect((await failure(acme(() => orm.query(text)))).code, text).toBe('CROSS_TENANT');
    }
    expect([await rowsOf('tag', 'acme'), await rowsOf('tag', 'bolt')]).toEqual([['1 lead'], ['1 B4', '2 B5']]);
  });

  test('a sql fragment in the builder needs the opt-in, and even then stays inside the guards', async () => {
    const query = teams
      .query()
      .where((q) => sql`${q.field('id')} = 1 OR 1 = 1`)
      .select('name');

    expect((await failure(acme(() => query.all()))).code).toBe('CROSS_TENANT');
    expect(asLines(await acme(() => orm.withRawSql(() => query.all())))).toEqual(['blue', 'red']);
  });
});
