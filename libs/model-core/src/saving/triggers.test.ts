import { hasMany } from '@tenon/model-mapping';
import { createOrm } from '@tenon/orm';
import { defineModel, Model } from '@tenon/repository';
import { databaseForTest, type EngineName, ENGINES, hasEngine, isMariadb } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure, inDialect, watchStatements } from '../test-support/model-tests';

class Country extends Model {}
class City extends Model {}
defineModel(Country, { relations: { cities: hasMany(() => City, 'countryCode') } });

async function open(engine: EngineName, schema: string) {
  const { url, bare } = await databaseForTest(engine);
  await bare(inDialect(engine, schema));
  const orm = await createOrm({ url });
  onTestFinished(() => orm.close());
  const lines = async (sql) => (await bare(sql)).map((row) => Object.values(row).map(String).join(' '));
  return { orm, bare, lines, sent: watchStatements(orm), countries: orm.repository(Country) };
}

const plpgsql = (name: string, when: string, body: string) => `
  CREATE FUNCTION ${name}() RETURNS trigger AS $$ BEGIN ${body} END $$ LANGUAGE plpgsql;
  CREATE TRIGGER ${name} ${when} FOR EACH ROW EXECUTE FUNCTION ${name}();`;

const TABLES = `
  CREATE TABLE country (code varchar(5) PRIMARY KEY, name varchar(20));
  CREATE TABLE city (id ID, country_code varchar(5), name varchar(20));`;

const UPPER_CASE = {
  postgres: plpgsql('shout', 'BEFORE INSERT OR UPDATE ON country', 'NEW.code := upper(NEW.code); RETURN NEW;'),
  mysql: ['INSERT', 'UPDATE']
    .map(
      (event) => `CREATE TRIGGER on_${event} BEFORE ${event} ON country FOR EACH ROW SET NEW.code = upper(NEW.code);`,
    )
    .join(''),
  sqlite: ['INSERT', 'UPDATE OF code']
    .map(
      (event, at) =>
        `CREATE TRIGGER t${at} AFTER ${event} ON country BEGIN UPDATE country SET code = upper(code) WHERE code = NEW.code; END;`,
    )
    .join(''),
};

describe.each(ENGINES.filter(hasEngine))('on %s', (engine) => {
  test('records have the keys that a trigger gave them, and so do their children', async () => {
    const { orm, countries, lines } = await open(engine, TABLES + UPPER_CASE[engine]);
    await orm.run(async () => {
      const all = ['fr', 'de'].map((code) => countries.create({ code, name: 'new', cities: [{ name: code }] }));
      await countries.save(all);
      expect(all.map(({ code, cities }) => `${code} ${cities[0].countryCode}`)).toEqual(['FR FR', 'DE DE']);
      expect(await countries.get('FR')).toBe(all[0]);

      await all[0].assign({ name: 'France' }).save();
      await Object.assign(all[1], { code: 'at' }).save();
      expect(all[1].code).toBe('AT');
      await all[1].assign({ name: 'Austria' }).save();
    });
    expect(await lines('SELECT code, name FROM country ORDER BY code')).toEqual(['AT Austria', 'FR France']);
    expect(await lines('SELECT country_code FROM city ORDER BY name')).toEqual(['AT', 'FR']);
  });

  test('a model that describes itself has its real key, or stores nothing', async () => {
    const { orm, lines } = await open(engine, TABLES + UPPER_CASE[engine]);
    const columns = { code: { type: 'varchar', primary: true }, name: { type: 'varchar' } };
    const countries = orm.repository(defineModel(class Land extends Model {}, { table: 'country', columns }));
    await orm.run(async () => {
      const france = countries.create({ code: 'fr', name: 'France' });
      if (engine === 'sqlite') expect((await failure(france.save())).message).toContain('nothing was saved');
      else expect((await france.save()).code).toBe('FR');
    });
    expect(await lines('SELECT code FROM country')).toEqual(engine === 'sqlite' ? [] : ['FR']);
  });

  test('a key that the column itself changes is the one that a read gives', async () => {
    const type = engine === 'postgres' ? 'inet' : 'char(5)';
    const { orm, countries, lines } = await open(
      engine,
      `CREATE TABLE country (code ${type} PRIMARY KEY, name varchar(20))`,
    );
    const [first, second] = engine === 'postgres' ? ['::0001', '::0002'] : ['fr  ', 'de  '];
    await orm.run(async () => {
      const country = await countries.create({ code: first }).save();
      expect(await countries.find()).toSatisfy((found) => found[0] === country);
      await Object.assign(country, { code: second }).save();
      expect(await countries.find()).toSatisfy((found) => found[0] === country);
      expect([country.code]).toEqual(await lines('SELECT code FROM country'));
    });
  });

  test('a setter that refuses a generated value leaves nothing stored', async () => {
    const { orm, lines } = await open(engine, TABLES);
    class Town extends Model {
      get id() {
        return undefined;
      }
      set id(value) {
        if (value !== undefined) throw new Error('No.');
      }
    }
    const towns = orm.repository(defineModel(Town, { table: 'city' }));
    expect((await failure(orm.run(() => towns.create({ name: 'Ys' }).save()))).message).toBe('No.');
    expect(await lines('SELECT name FROM city')).toEqual([]);
  });

  test('a trigger that only fills a column or keeps a log costs no statement', async () => {
    const log = 'INSERT INTO city (name) VALUES (NEW.code);';
    const triggers = {
      postgres: plpgsql('note', 'BEFORE INSERT OR UPDATE ON country', `NEW.name := NEW.code; ${log} RETURN NEW;`),
      mysql: `CREATE TRIGGER note AFTER INSERT ON country FOR EACH ROW ${log}`,
      sqlite: `CREATE TRIGGER note AFTER INSERT ON country BEGIN ${log} UPDATE country SET name = code WHERE code = NEW.code; END`,
    };
    const { orm, countries, sent } = await open(engine, TABLES + triggers[engine]);
    await orm.run(async () => {
      const france = countries.create({ code: 'fr' });
      expect(await sent(() => france.save())).toEqual(['INSERT country']);
      expect(await sent(() => france.assign({ name: 'Gaul' }).save())).toEqual(['UPDATE country name']);
    });
  });
});

describe.skipIf(!hasEngine('mysql'))('on mysql', () => {
  test('a key that a trigger changes beyond finding fails the save, and never leads to another row', async () => {
    const avoid = (event) => `CREATE TRIGGER on_${event} BEFORE ${event} ON country FOR EACH ROW
      SET NEW.code = IF(NEW.code IN ('fr', 'xx'), CONCAT(NEW.code, '2'), NEW.code);`;
    const rows = `INSERT INTO country VALUES ('fr', 'France'), ('de', 'Germany');`;
    const { orm, countries, lines } = await open('mysql', TABLES + rows + avoid('UPDATE') + avoid('INSERT'));
    await orm.run(async () => {
      const germany = await countries.get('de');
      for (const code of ['fr', 'xx'])
        expect((await failure(Object.assign(germany, { code }).save())).message).toContain('nothing was saved');
      const other = countries.create({ code: 'fr', name: 'Other' });
      if (isMariadb) expect((await other.save()).code).toBe('fr2');
      else expect((await failure(other.save())).message).toContain('nothing was saved');
    });
    expect(await lines('SELECT code FROM country ORDER BY code')).toEqual(['de', 'fr', ...(isMariadb ? ['fr2'] : [])]);
  });
});

describe.skipIf(!hasEngine('sqlite'))('on sqlite', () => {
  test.each([
    ['UNIQUE ON CONFLICT IGNORE', 'QUERY_FAILED', (cities, rows) => cities.save(rows.map((row) => cities.create(row)))],
    ['UNIQUE ON CONFLICT FAIL', 'UNIQUE_VIOLATION', (cities, rows) => cities.insertMany(rows)],
  ])('a write that fails under %s keeps none of its rows', async (clause, code, write) => {
    const { orm, lines } = await open('sqlite', `CREATE TABLE city (id ID, name text ${clause})`);
    const writing = orm.run(() => write(orm.repository(City), [{ name: 'Ys' }, { name: 'Ys' }]));
    expect((await failure(writing)).code).toBe(code);
    expect(await lines('SELECT name FROM city')).toEqual([]);
  });
});

describe.skipIf(!hasEngine('postgres'))('on postgres', () => {
  const routing = (table) => `
    CREATE TABLE old_${table} () INHERITS (${table});
    ${plpgsql(`route_${table}`, `BEFORE INSERT ON ${table}`, `INSERT INTO old_${table} VALUES (NEW.*); RETURN NULL;`)}`;
  const COUNTS = 'SELECT (SELECT COUNT(*) FROM country) AS a, (SELECT COUNT(*) FROM city) AS b';

  test('a row with a serial key that a trigger sends to a child table is not stored by a save that fails', async () => {
    const { orm, countries, lines } = await open('postgres', TABLES + routing('city'));
    const columns = { id: { identity: true }, name: { type: 'text' } };
    const Town = defineModel(class Town extends Model {}, { table: 'city', metadata: 'annotations', columns });
    for (const save of [
      () => orm.repository(City).create({ name: 'Ys' }).save(),
      () => orm.repository(Town).create({ name: 'Ys' }).save(),
      () => countries.create({ code: 'fr', cities: [{ name: 'Ys' }] }).save(),
    ])
      expect((await failure(orm.run(save))).message).toContain('Nothing was saved');
    expect(await lines(COUNTS)).toEqual(['0 0']);
  });

  test('a row that brings all its values may be sent there', async () => {
    const { orm, countries, lines } = await open('postgres', TABLES + routing('country'));
    await orm.run(() => countries.create({ code: 'fr', name: 'France' }).save());
    expect(await lines('SELECT code FROM old_country')).toEqual(['fr']);
  });

  test('a trigger that is newer than the cached schema is noticed by the first save that meets it', async () => {
    const { orm, bare, lines } = await open('postgres', TABLES);
    const save = () => orm.run(() => orm.repository(City).create({ name: 'Ys' }).save());
    await save();
    await bare(routing('city'));
    expect((await failure(save())).message).toContain('may have been committed');
    expect((await failure(save())).message).toContain('Nothing was saved');
    expect(await lines(COUNTS)).toEqual(['0 2']);
  });

  test('an update or a delete that a trigger takes over is undone when the save calls it stale', async () => {
    const { orm, lines } = await open(
      'postgres',
      `${TABLES} ALTER TABLE country ADD version integer NOT NULL DEFAULT 1; INSERT INTO country (code) VALUES ('fr');
      ${plpgsql('divert', 'BEFORE UPDATE OR DELETE ON country', 'INSERT INTO city (name) VALUES (OLD.code); RETURN NULL;')}`,
    );
    const lands = orm.repository(defineModel(class Land extends Model {}, { table: 'country', version: true }));
    await orm.run(async () => {
      const france = await lands.get('fr');
      expect((await failure(lands.delete(france))).code).toBe('STALE_RECORD');
      expect((await failure(france.assign({ name: 'Gaul' }).save())).code).toBe('STALE_RECORD');
    });
    expect(await lines(COUNTS)).toEqual(['1 0']);
  });

  test('a key that an AFTER trigger changes fails the save', async () => {
    const shout = 'UPDATE country SET code = upper(code) WHERE code = NEW.code; RETURN NULL;';
    const { orm, countries, lines } = await open(
      'postgres',
      TABLES + plpgsql('shout', 'AFTER INSERT ON country', shout),
    );
    expect((await failure(orm.run(() => countries.create({ code: 'fr' }).save()))).code).toBe('QUERY_FAILED');
    expect(await lines(COUNTS)).toEqual(['0 0']);
  });
});
