import { ENGINES, hasEngine, hasSamples, sampleDatabase } from '@tenon/testing';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../connect';
import { anotherDatabase, createTables } from './test-support/descriptions';

const FACTS = {
  chinook: { postgres: [11, 0, 11], mysql: [11, 0, 11], sqlite: [11, 0, 11] },
  sakila: { postgres: [21, 7, 40], mysql: [16, 7, 22], sqlite: [16, 5, 22] },
};

for (const sample of ['chinook', 'sakila'] as const) {
  for (const engine of ENGINES) {
    test.skipIf(!hasSamples || !hasEngine(engine))(
      `${sample} is described, and made again from that [${engine}]`,
      async () => {
        const scratch = await sampleDatabase(sample, engine);
        onTestFinished(scratch.drop);
        const db = await connect(scratch.url);
        onTestFinished(() => db.close());

        const snapshot = await db.schema.snapshot();
        const { tables, views } = snapshot;
        expect([tables.length, views.length, tables.flatMap((table) => table.references).length]).toEqual(
          FACTS[sample][engine],
        );
        if (sample === 'chinook') expect(tables.flatMap((table) => table.columns)).toHaveLength(64);

        const same = await anotherDatabase(engine);
        await createTables(same, snapshot);
        expect((await same.schema.snapshot()).tables).toEqual(tables);

        // Sakila's inheriting tables number a column that is no key, which only PostgreSQL can do.
        // One of its references sets a NOT NULL column to null, which MySQL refuses to declare.
        const portable = tables
          .filter((table) => !table.options?.inherits)
          .map((table) => ({
            ...table,
            references: table.references.filter(({ onDelete }) => onDelete !== 'SET NULL'),
          }));
        const outline = (list: typeof tables) =>
          list.map(({ name, primaryKey, columns, references, indexes }) => ({
            name,
            primaryKey,
            columns: columns.map((column) => [column.name, column.nullable, column.autoIncrement]),
            references: references.map((reference) => reference.referencedTable).sort(),
            unique: indexes.filter((index) => index.unique).map((index) => index.columns),
          }));
        for (const other of ENGINES.filter((name) => name !== engine && hasEngine(name))) {
          const foreign = await anotherDatabase(other);
          await createTables(foreign, { ...snapshot, tables: portable });
          expect(outline((await foreign.schema.snapshot()).tables)).toEqual(outline(portable));
        }
      },
    );
  }
}
