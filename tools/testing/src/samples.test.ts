import { describe, expect, onTestFinished, test } from 'vitest';
import { hasSamples, sampleDatabase, type SampleName } from './samples';
import { type EngineName, ENGINES, hasEngine } from './servers';

async function loaded(sample: SampleName, engine: EngineName): Promise<(sql: string) => Promise<unknown>> {
  const { bare, drop } = await sampleDatabase(sample, engine);
  onTestFinished(drop);
  return async (sql) => Object.values((await bare(sql))[0]!)[0];
}

describe.skipIf(!hasSamples).each(ENGINES)('on %s', (engine) => {
  test.skipIf(!hasEngine(engine))('Chinook has all its tracks, with their backslashes', async () => {
    const value = await loaded('chinook', engine);
    const id = engine === 'postgres' ? 'track_id' : 'TrackId';

    expect(Number(await value('SELECT SUM(Bytes) FROM Track'))).toBe(117_386_255_350);
    expect(await value(`SELECT Name FROM Track WHERE ${id} = 3435`)).toContain('Rusticana \\ Act \\ Intermezzo');
  });

  test.skipIf(!hasEngine(engine))('Sakila has its payments and its views', async () => {
    const value = await loaded('sakila', engine);
    const [payments, customers] = engine === 'sqlite' ? [0, 0] : [16_049, 599];

    expect(Number(await value('SELECT COUNT(*) FROM payment'))).toBe(payments);
    expect(Number(await value('SELECT COUNT(*) FROM customer_list'))).toBe(customers);
  });
});
