import { connect, type Database } from '@tenon/database';
import { onTestFinished, test } from 'vitest';
import { scratchDatabase, type ScratchDatabase } from './scratch-database';
import { type EngineName, ENGINES, hasEngine } from './servers';

export interface EngineContext extends ScratchDatabase {
  readonly db: Database;
}

/** A scratch database that is dropped when the running test ends, after whatever the test opens later is closed. */
export async function databaseForTest(engine: EngineName): Promise<ScratchDatabase> {
  const scratch = await scratchDatabase(engine);
  onTestFinished(scratch.drop);
  return scratch;
}

/** Declares one test for each of `engines`, each with an empty database of its own. */
export function onEngines(
  engines: readonly EngineName[],
  promise: string,
  body: (context: EngineContext) => Promise<void>,
): void {
  for (const engine of engines) {
    test.skipIf(!hasEngine(engine))(`${promise} [${engine}]`, async () => {
      const scratch = await databaseForTest(engine);
      const db = await connect(scratch.url);
      onTestFinished(() => db.close());
      await body({ ...scratch, db });
    });
  }
}

export function eachEngine(promise: string, body: (context: EngineContext) => Promise<void>): void {
  onEngines(ENGINES, promise, body);
}
