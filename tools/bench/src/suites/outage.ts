import { startRedis } from '@tenon/testing/standalone';
import type { Bench } from '../harness/bench';
import { printFindings, whole } from '../harness/report';
import { schemaFleet } from './schema-fleet';

const CLIENTS = 10;

/** Kills a Redis of its own, and then the connections to a database of its own, while records are saved. */
export async function outage(bench: Bench): Promise<void> {
  const redis = await startRedis();
  bench.defer(redis.stop);
  const { ids, database, start } = await schemaFleet(bench, bench.size(20, 2));
  const application = await start({ redis: redis.url });
  const stretch = bench.size(2000, 50);

  await application.call('startWriting', ids, CLIENTS);
  await application.call('awaitWrites', stretch);
  await redis.kill();
  const withoutRedis = await application.call('awaitWrites', stretch);
  const killed = await database.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'`);
  const { reached } = await application.call('awaitWrites', stretch);
  const { acknowledged, failed } = await application.call('stopWriting');

  const rows = await database.query(ids.map((id) => `SELECT id FROM ${id}.note`).join(' UNION ALL '));
  const stored = new Set(rows.map(({ id }) => id));
  const [lost, cut] = [acknowledged.filter((id) => !stored.has(id)).length, failed - withoutRedis.failed];
  printFindings(`Redis killed, then every connection, under ${CLIENTS} writers`, [
    [
      'Writes that failed without Redis',
      String(withoutRedis.failed),
      '0',
      withoutRedis.reached && withoutRedis.failed === 0,
    ],
    [
      `Writes that failed when ${killed.length} connections were killed`,
      String(cut),
      'At most one for each',
      cut <= killed.length,
    ],
    ['Acknowledged writes lost', `${lost} of ${whole(acknowledged.length)}`, '0', lost === 0],
    ['Writing goes on by itself', reached ? 'Yes' : 'No', 'Yes', reached],
  ]);
}
