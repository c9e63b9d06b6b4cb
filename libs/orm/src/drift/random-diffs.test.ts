import { describeDifferences } from '@tenon/schema-diff';
import { ENGINES, hasEngine } from '@tenon/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, fill, randomSchema } from './test-support/random-schemas';
import { applyDiff, type Side, sideOn } from './test-support/sides';

const RUNS = { seed: 7, numRuns: 15, endOnFailure: true };

async function empty({ engine, bare, name, db }: Side) {
  const drop = (kind: string, names: string[]) =>
    names.map((each) => `DROP ${kind} ${db.dialect.quote(each)};`).join('');
  if (engine === 'postgres') return bare('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
  const keysOff = engine === 'mysql' ? `USE ${name}; SET foreign_key_checks = 0;` : '/**/ PRAGMA foreign_keys = OFF;';
  return bare(keysOff + drop('VIEW', await db.schema.listViews()) + drop('TABLE', await db.schema.listTables()));
}

/** Every stored value, as `table.column`. */
async function valuesOf({ db, bare }: Side) {
  const values: Record<string, string[]> = {};
  for (const table of await db.schema.listTables()) {
    for (const row of await bare(`SELECT * FROM ${db.dialect.quote(table)} ORDER BY id`)) {
      const { computed: _computed, ...stored } = row;
      for (const [column, value] of Object.entries(stored)) (values[`${table}.${column}`] ??= []).push(String(value));
    }
  }
  return values;
}

for (const engine of ENGINES) {
  test.skipIf(!hasEngine(engine))(
    `a diff turns any schema into any other, and keeps its rows [${engine}]`,
    async () => {
      const [a, b] = [await sideOn(engine), await sideOn(engine)];
      const property = fc.asyncProperty(randomSchema, randomSchema, fc.boolean(), async (from, to, safeFirst) => {
        await Promise.all([empty(a), empty(b)]);
        await Promise.all([build(a.db, from).then(() => fill(a.db, from, to)), build(b.db, to)]);
        const before = await valuesOf(a);

        if (safeFirst) {
          const { statements } = await applyDiff(a, b);
          expect(statements.flatMap(({ losses }) => losses)).toEqual([]);
          expect(await valuesOf(a)).toMatchObject(before);
        }
        const { statements, unexpressed } = await applyDiff(a, b, { allowDataLoss: true });

        const [got, wanted] = [await a.db.schema.snapshot(), await b.db.schema.snapshot()];
        expect(
          [...unexpressed, ...describeDifferences(wanted, got)],
          statements.map(({ sql }) => sql).join(';\n'),
        ).toEqual([]);
        expect(got.fingerprint).toBe(wanted.fingerprint);
        const after = await valuesOf(a);
        const marks = statements.flatMap(({ losses }) => losses);
        for (const [place, values] of Object.entries(before)) {
          const table = place.split('.')[0]!;
          if (!to.tables[table]) expect(marks).toContain(`table ${table} is dropped`);
          else if (!marks.includes(`${place} is dropped`)) expect(after[place], place).toEqual(values);
        }
      });
      await fc.assert(property, RUNS);
    },
  );
}
