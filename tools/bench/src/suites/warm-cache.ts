import { startRedis } from '@tenon/testing/standalone';
import type { Bench } from '../harness/bench';
import { printFindings } from '../harness/report';
import { schemaFleet } from './schema-fleet';

export async function warmCache(bench: Bench): Promise<void> {
  const redis = await startRedis();
  bench.defer(redis.stop);
  const { ids, start } = await schemaFleet(bench, 1);
  const firstQuery = async (): Promise<number> => {
    const application = await start({ redis: redis.url });
    const count = await application.call('catalogQueries', ids[0]!);
    await application.call('close');
    return count;
  };
  const [cold, warm] = [await firstQuery(), await firstQuery()];
  printFindings("A tenant's first query in a new process", [
    ['Catalog queries with Redis empty', String(cold)],
    ['Catalog queries with Redis warm', String(warm), '0', warm === 0],
  ]);
}
