import { createOrm } from '@tenon/orm';
import { ENGINES, hasEngine, hasSamples, sampleDatabase } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { watchStatements } from '../../model-core/src/test-support/model-tests';
import { defineModel } from './declaring/define-model';

for (const sample of ['chinook', 'sakila'] as const) {
  for (const engine of ENGINES) {
    test.skipIf(!hasSamples || !hasEngine(engine) || (sample === 'sakila' && engine === 'sqlite'))(
      `every row of ${sample} loads, and saves with no write [${engine}]`,
      { timeout: 180_000 },
      async () => {
        const { url, bare, drop } = await sampleDatabase(sample, engine);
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
        expect(total).toBeGreaterThan(15_000);
      },
    );
  }
}
