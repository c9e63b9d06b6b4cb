import { setTimeout as sleep } from 'node:timers/promises';
import { bareQuery } from '@tenon/testing/standalone';
import pg from 'pg';
import { type Bench, uniqueName } from '../harness/bench';
import { printFindings, time, whole } from '../harness/report';
import { chunks, keys } from '../shop/data';
import type * as Fleet from '../workers/fleet';
import { noteScript } from './schema-fleet';

/** The most connections that the server lists for databases with this prefix, while `work` runs. */
async function peakConnections(server: string, prefix: string, work: Promise<unknown>): Promise<number> {
  let [peak, working] = [0, true];
  void Promise.allSettled([work]).then(() => (working = false));
  const watcher = new pg.Client(server);
  await watcher.connect();
  try {
    do {
      const { rowCount } = await watcher.query(
        "SELECT FROM pg_stat_activity WHERE starts_with(datname, $1) AND backend_type = 'client backend'",
        [prefix],
      );
      peak = Math.max(peak, rowCount!);
      await sleep(2);
    } while (working);
    return peak;
  } finally {
    await watcher.end();
  }
}

export async function connections(bench: Bench): Promise<void> {
  const { databases, requests, budget } = bench.size(
    { databases: 200, requests: 1000, budget: 20 },
    { databases: 3, requests: 12, budget: 2 },
  );
  const [server, prefix] = [await bench.server('postgres'), uniqueName()];
  const ids = keys(databases).map((at) => `${prefix}_${at}`);
  // Each DROP DATABASE waits for a checkpoint, and those that wait together share one.
  const eachId = async (work: (id: string) => Promise<unknown>): Promise<void> => {
    for (const some of chunks(ids, 10)) await Promise.all(some.map(work));
  };
  bench.defer(() => eachId((id) => bareQuery(server, `DROP DATABASE IF EXISTS ${id} WITH (FORCE)`)));
  await eachId(async (id) => {
    await bareQuery(server, `CREATE DATABASE ${id} TEMPLATE template0`);
    await bareQuery(Object.assign(new URL(server), { pathname: id }).href, noteScript('note', id));
  });

  const application = bench.worker<typeof Fleet>('fleet');
  await application.call('open', {
    servers: { main: { url: server, maxConnections: budget } },
    tenants: ids.map((id) => ({ id, database: id })),
  });
  const burst = application.call('burst', ids, requests);
  const peak = await peakConnections(server, prefix, burst);
  const { ms, errors, logins } = await burst;
  if (errors.length > 0) console.error(errors[0]);
  printFindings(`${databases} databases, ${whole(requests)} requests at once from cold, a budget of ${budget}`, [
    ['Time', time(ms)],
    ['Connections opened', whole(logins)],
    ['Errors', String(errors.length), '0', errors.length === 0],
    ['Most connections in pg_stat_activity', String(peak), `At most ${budget}`, peak <= budget],
  ]);
}
