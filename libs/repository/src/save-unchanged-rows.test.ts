import { createOrm } from '@tenon/orm';
import {
  ENGINES,
  hasEngine,
  hasSamples,
  NURSERY,
  nurseryDatabase,
  sampleDatabase,
  type ScratchDatabase,
} from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { watchStatements } from '../../model-core/src/test-support/model-tests';
import { defineModel } from './declaring/define-model';

/** Loads and saves every row of every table, expects no write, and returns the number of rows. */
async function saveEveryRow({ url, bare, drop }: ScratchDatabase): Promise<number> {
  onTestFinished(drop);
  const orm = await createOrm({ url });
  onTestFinished(() => orm.close());
  const sent = watchStatements(orm);
  let total = 0;
  for (const { name } of (await orm.db.schema.snapshot()).tables) {
    const repository = orm.repository(defineModel(class Row {}, { table: name }));
    const [{ n }] = await bare(`SELECT COUNT(*) AS n FROM ${orm.db.dialect.quote(name)}`);
    const records = await repository.find();
    expect(records, name).toHaveLength(Number(n));
    expect(await sent(() => repository.save(records)), name).toEqual([]);
    total += records.length;
  }
  return total;
}

for (const engine of ENGINES) {
  test.skipIf(!hasEngine(engine))(`every row loads, and saves with no write [${engine}]`, async () => {
    expect(await saveEveryRow(await nurseryDatabase(engine))).toBe(Object.values(NURSERY).flat().length);
  });
}

// Sakila has column types that nobody chose with Tenon in mind. On SQLite it has no rows.
for (const engine of ['postgres', 'mysql'] as const) {
  test.skipIf(!hasSamples || !hasEngine(engine))(
    `every row of sakila loads, and saves with no write [${engine}]`,
    { timeout: 180_000 },
    async () => {
      expect(await saveEveryRow(await sampleDatabase('sakila', engine))).toBeGreaterThan(15_000);
    },
  );
}
