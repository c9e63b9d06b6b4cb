import { createOrm } from '@tenon/orm';
import { type EngineName, ENGINES, hasEngine, nurseryDatabase, nurserySql } from '@tenon/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MODELS } from './nursery-models';

/** One thing to find out, asked in each way that can ask it. */
export interface Question {
  /** Written by hand, for the bare driver. */
  sql: string | ((engine: EngineName) => string);
  text: string;
  params?: object;
  builder: (repositories) => { all(): Promise<object[]> };
  filter?: (repositories) => Promise<unknown>;
}

/** Drivers give one number as 5, '5.00' or 5.000000001, so numbers are compared to four decimals. */
function comparable(answer: unknown) {
  const cell = (value) => {
    if (value instanceof Date) return value.toISOString().slice(0, 19).replace('T', ' ');
    return value !== null && value !== '' && Number.isFinite(Number(value)) ? Number(Number(value).toFixed(4)) : value;
  };
  return (Array.isArray(answer) ? answer : [{ answer }]).map((row) => Object.values(row).map(cell));
}

export function askEveryWay(promise: string, questions: Record<string, Question>) {
  for (const engine of ENGINES) {
    describe.skipIf(!hasEngine(engine))(`${promise} [${engine}]`, () => {
      let database, orm, repositories;
      beforeAll(async () => {
        database = await nurseryDatabase(engine);
        // Without statistics, a join of freshly loaded tables may be planned as if they were empty.
        if (engine === 'postgres') await database.bare('ANALYZE');
        orm = await createOrm({ url: database.url, models: Object.values(MODELS) });
        repositories = Object.fromEntries(Object.entries(MODELS).map(([name, model]) => [name, orm.repository(model)]));
      });
      afterAll(async () => {
        await orm?.close();
        await database?.drop();
      });

      test.each(Object.entries(questions))('%s', async (_name, { sql, text, params, builder, filter }) => {
        const expected = comparable(
          await database.bare(nurserySql(typeof sql === 'string' ? sql : sql(engine), engine)),
        );

        expect(expected.flat().some(Boolean)).toBe(true);
        expect(comparable(await orm.query(text, params)), 'the language').toEqual(expected);
        expect(comparable(await builder(repositories).all()), 'the builder').toEqual(expected);
        if (filter) expect(comparable(await filter(repositories)), 'a filter').toEqual(expected);
      });
    });
  }
}

/** The named fields of what `find` gives, ordered by the first. */
export const found = async (repository, fields: string[], options: object) =>
  (await repository.find({ orderBy: fields[0], ...options })).map((record) => fields.map((field) => record[field]));

export const counting = (query) => query.select((q) => ({ n: q.count() }));
