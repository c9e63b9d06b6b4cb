import { op } from '@tenon/model-core';
import { belongsTo, hasMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { modelTests } from '../../model-core/src/test-support/model-tests';

const Visit = defineModel(class Visit extends Model {}, {
  table: 'visit',
  relations: { slot: belongsTo(() => Slot, 'at') },
});
const Slot = defineModel(class Slot extends Model {}, {
  table: 'slot',
  relations: { visits: hasMany(() => Visit, 'at') },
});

/** Times as other programs write them. The first nine are noon in UTC. */
const STORED = [
  "'2024-05-01T12:00:00.000Z'",
  "'2024-05-01T12:00:00Z'",
  "'2024-05-01 12:00:00'",
  "'2024-05-01 12:00:00.000000'",
  "'2024-05-02T01:00+13:00'",
  "'2024-05-01T00:00:00-1200'",
  "'2024-05-01 12:00:00 UTC'",
  '1714564800',
  '1714564800000',
  "'2024-05-01T11:59:59.999Z'",
  "'2024-05-01 12:00:00.001'",
  "'2024-05-01T12:00:00.5Z'",
  "'2024-05-01 13:00:00'",
  "'2024-05-01T01:00:00Z'",
  "'2024-05-01'",
  "'2024-04-30T23:30:00-12:00'",
  "'2024-05-02T00:30:00+14:00'",
  "'2023-01-01T00:00:00Z'",
  "'2024-06-01 00:00:00'",
  "'2024-07-01T00:00:00Z'",
  '2460700.5',
  '86400000',
  'NULL',
];
const NOON = new Date('2024-05-01T12:00:00Z');

const declare = modelTests({
  schema: `
    CREATE TABLE visit (id ID, at INSTANT, day date);
    CREATE INDEX visit_at ON visit (at);
    CREATE TABLE slot (at INSTANT NOT NULL PRIMARY KEY, note text);`,
  rows: `
    INSERT INTO visit (id, at) VALUES ${STORED.map((at, id) => `(${id + 1}, ${at})`).join()};
    UPDATE visit SET day = iif(id = 1, '2024-05-01T00:00:00.000Z', '2024-05-01') WHERE id < 3;
    INSERT INTO slot VALUES ('2024-05-01T12:00:00.000Z', 'noon'), ('2024-05-01T15:00:00+02:00', 'one');`,
  models: { visits: Visit, slots: Slot },
});
const it = (promise, body) => declare(promise, body, { engines: ['sqlite'], models: [Visit, Slot] });

const ids = (rows) => rows.map(({ id }) => id);
const timed = async (visits) => (await visits.find({ orderBy: 'id', plain: true })).filter(({ at }) => at);
const byTime = (rows) => rows.toSorted((a, b) => (a.at ?? -Infinity) - (b.at ?? -Infinity) || a.id - b.id);

it('filters, the builder and the language agree with the Date that is read', async ({ orm, visits }) => {
  const rows = await timed(visits);
  const tests = { eq: '=', ne: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' };
  for (const time of new Set<number>(rows.map(({ at }) => +at))) {
    const at = new Date(time);
    for (const [name, operator] of Object.entries(tests)) {
      const passes = (sign) => (operator === '<>' ? sign !== 0 : operator.includes('<=>'[sign + 1]));
      const expected = ids(rows.filter((row) => passes(Math.sign(row.at - time))));
      expect(
        [
          ids(await visits.find({ where: { at: op[name](at) }, orderBy: 'id' })),
          ids(
            await visits
              .query()
              .where((q) => q.field('at')[name](at))
              .orderBy('id')
              .all(),
          ),
          ids(await orm.query(`SELECT id FROM (SELECT * FROM Visit) v WHERE at ${operator} :at: ORDER BY id`, { at })),
        ],
        `${name} ${at.toISOString()}`,
      ).toEqual([expected, expected, expected]);
    }
  }
  const one = new Date('2024-05-01T13:00:00Z');
  expect(await visits.count({ where: { at: op.in([NOON, one]) } })).toBe(10);
  expect(await visits.count({ where: { at: op.notIn([NOON, one]) } })).toBe(12);
  expect(await orm.query('SELECT id FROM Visit WHERE at BETWEEN :a: AND :b:', { a: NOON, b: one })).toHaveLength(12);
  expect(await orm.query("SELECT id FROM Visit WHERE at IN ('2024-05-01T12:00Z', '2024-07-01')")).toHaveLength(10);
  expect(await visits.count({ where: { day: '2024-05-01' } })).toBe(2);
  expect(await visits.count({ where: { day: op.gt('2024-05-01') } })).toBe(0);
});

it('so do orders, limits and cursors', async ({ orm, visits }) => {
  const ascending = ids(byTime(await visits.find({ plain: true })));
  for (const [direction, expected] of [
    ['asc', ascending],
    ['desc', ascending.toReversed()],
  ]) {
    const orderBy = [{ at: direction }, { id: direction }];
    expect(ids(await visits.find({ orderBy }))).toEqual(expected);
    for (let offset = 0; offset < expected.length; offset++) {
      const page = expected.slice(offset, offset + 2);
      expect(ids(await visits.find({ orderBy, offset, limit: 2 }))).toEqual(page);
      expect(
        ids(
          await visits
            .query()
            .select('id', 'at')
            .orderBy(...orderBy)
            .offset(offset)
            .limit(2)
            .all(),
        ),
      ).toEqual(page);
    }
    const seen = [];
    for (let cursor, more = true; more; more = cursor !== null) {
      const page = await visits.paginate({ orderBy, cursor, perPage: 2 });
      seen.push(...ids(page.items));
      cursor = page.nextCursor;
    }
    expect(seen).toEqual(expected);
    const parts = 'SELECT * FROM Visit WHERE id < 9 UNION ALL SELECT * FROM Visit WHERE id >= 9';
    expect(ids(await orm.query(`${parts} ORDER BY at ${direction}, id ${direction}`))).toEqual(expected);
  }
});

it('so do extremes, groups, joins and relations', async ({ orm, visits, slots }) => {
  const times = byTime(await timed(visits)).map(({ at }) => at);
  const [least, most] = [times[0], times.at(-1)];

  expect([await visits.min('at'), await visits.max('at')]).toEqual([least, most]);
  expect(await orm.query('SELECT MIN(at), MAX(at), COUNT(DISTINCT at) FROM Visit')).toEqual([
    { min: least, max: most, count: 14 },
  ]);
  expect(await orm.query('SELECT DISTINCT at FROM Visit WHERE id <= 9')).toEqual([{ at: NOON }]);
  expect(await orm.query('SELECT at, COUNT(*) FROM Visit GROUP BY at HAVING COUNT(*) > 1')).toEqual([
    { at: NOON, count: 9 },
  ]);
  expect(await orm.query('SELECT DISTINCT HOUR(at) AS hour FROM Visit WHERE id <= 9')).toEqual([{ hour: 12 }]);
  expect(await orm.query('SELECT v.id FROM Visit v JOIN v.slot s')).toHaveLength(10);
  expect(await orm.query('SELECT id FROM Visit WHERE at IN (SELECT s.at FROM Slot s)')).toHaveLength(10);
  expect((await slots.find({ include: { visits: true }, orderBy: 'at' })).map((slot) => slot.visits.length)).toEqual([
    9, 1,
  ]);
  expect((await visits.get(13, { include: { slot: true } })).slot.note).toBe('one');
});

it('a row is read, updated, upserted and deleted by its time', async ({ orm, slots, visits, lines }) => {
  const noon = await slots.get(NOON);
  await slots.save(Object.assign(noon, { note: 'saved' }));
  await slots.upsert([{ at: '2024-05-01T13:00:00Z', note: 'upserted' }]);
  expect(await lines('SELECT * FROM slot ORDER BY note')).toEqual([
    '2024-05-01T12:00:00.000Z saved',
    '2024-05-01T15:00:00+02:00 upserted',
  ]);

  expect(await slots.updateWhere({ at: NOON }, { note: 'bulk' })).toEqual({ affectedRows: 1 });
  expect(noon.note).toBe('bulk');
  expect(await visits.updateWhere({ id: 1, at: NOON }, { day: null })).toEqual({ affectedRows: 1 });
  await orm.query('DELETE FROM Visit WHERE at <= :at:', { at: NOON });
  expect(await lines('SELECT id FROM visit ORDER BY id')).toEqual(['11', '12', '13', '19', '20', '21', '23']);
  await slots.delete(await slots.find());
  expect(await lines('SELECT * FROM slot')).toEqual([]);
});

it('the database layer’s update and delete find a row by its time too', async ({ orm, lines }) => {
  expect((await orm.db.update('slot', { note: 'found' }, { at: NOON })).affectedRows).toBe(1);
  expect((await orm.db.delete('visit', { at: [] })).affectedRows).toBe(0);
  expect((await orm.db.delete('visit', { at: [NOON, null] })).affectedRows).toBe(10);
  expect(await lines('SELECT note FROM slot ORDER BY note')).toEqual(['found', 'one']);
});

it('two keys that spell one time differently stay two records', async ({ slots, bare, lines }) => {
  await bare("INSERT INTO slot VALUES ('2024-05-01 12:00:00', 'twin')");
  const [noon, twin] = await slots.find({ where: { at: NOON }, orderBy: 'note' });

  await slots.save(Object.assign(twin, { note: 'edited' }));
  await slots.delete(noon);

  expect(await lines('SELECT note FROM slot ORDER BY note')).toEqual(['edited', 'one']);
});

it('filters and pages by time use its index', async ({ orm, visits, slots }) => {
  for (const query of [
    visits.query().where({ at: NOON }),
    visits.query().where({ at: op.gt(NOON) }),
    visits.query().where({ at: op.between(NOON, NOON) }),
    visits.query().where({ at: op.in([NOON, new Date()]) }),
    visits.query().orderBy('at').limit(5),
    slots.query().orderBy('at').limit(5),
    visits.query().orderBy({ at: 'desc' }).limit(5),
  ]) {
    const { sql, params } = await query.toSql();
    const steps = (await orm.db.fetchAll(`EXPLAIN QUERY PLAN ${sql}`, params)).map(({ detail }) => detail);
    expect(steps.join('\n')).toMatch(/SEARCH (visit|slot) USING (COVERING )?INDEX/);
    expect(steps.join('\n')).not.toMatch(/SCAN (visit|slot)/);
  }
});
