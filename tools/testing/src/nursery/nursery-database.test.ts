import { expect, onTestFinished, test } from 'vitest';
import { ENGINES, hasEngine } from '../servers';
import { nurseryDatabase, nurserySql } from './nursery-database';
import { NURSERY } from './rows';

for (const engine of ENGINES) {
  test.skipIf(!hasEngine(engine))(`the nursery's database holds what was generated [${engine}]`, async () => {
    const { bare, drop } = await nurseryDatabase(engine);
    onTestFinished(drop);
    const column = async (sql: string) => (await bare(nurserySql(sql, engine))).map((row) => Object.values(row)[0]);

    for (const [table, rows] of Object.entries(NURSERY))
      expect(Number(await column(`SELECT COUNT(*) FROM ${table}`)), table).toBe(rows.length);
    expect(await column('SELECT name FROM plant ORDER BY plant_id')).toEqual(NURSERY.plant.map(({ name }) => name));
    expect(await column('SELECT name FROM shop ORDER BY shop_id')).toEqual(NURSERY.shop.map(({ name }) => name));
  });
}

test('the rows have the awkward cases that tests of queries rely on', () => {
  const { plant, shipment, shipment_line } = NURSERY;
  const shipped = new Set(shipment_line.map((line) => line.plant_id));

  expect(plant.reduce((sum, { seeds }) => sum + seeds, 0)).toBeGreaterThan(2 ** 32);
  expect(plant.some(({ plant_id }) => plant_id <= 15 && !shipped.has(plant_id))).toBe(true);
  for (const mark of ['%', '_', '\\', "'"]) expect(plant.map(({ name }) => name).join()).toContain(mark);
  for (const grams of [1800, 3600]) expect(plant.map((row) => row.grams)).toContain(grams);
  expect(plant.map(({ height }) => height)).toEqual(expect.arrayContaining([null, 185]));
  expect(shipment.map(({ delivered_at }) => delivered_at)).toContain(null);
});
