import type { Engine } from '../contenders/contender';
import { PEERS, TENON } from '../contenders/roster';
import type { Bench } from '../harness/bench';
import { lineUp } from '../harness/line-up';
import { enter, type Entrant, medianMs, medianRatio, race } from '../harness/race';
import { ENGINE_NAMES, met, printTable, ratio, time } from '../harness/report';
import { shopScripts } from '../shop/schema';
import { ROWS, workloadOf } from '../shop/workloads';
import type * as Proxy from '../workers/delaying-proxy';

type Row = (typeof ROWS)[number];

/** Tenon's time over that of `pg`. On the other engines, the target is to be ahead of every peer. */
const TARGETS: Record<Row, number> = {
  find: 1.15,
  'find-50': 0.5,
  load: 1,
  'load-graph': 1.5,
  change: 1.2,
  'save-order': 1.7,
  insert: 1.2,
  'insert-records': 1.5,
  'change-in-batch': 1.3,
};

/** The first entrant's time, and the ratio of each other's to it. */
async function compare(bench: Bench, title: string, entrants: Entrant[], names: readonly Row[]): Promise<void> {
  const listings = entrants.map(({ listing }) => listing);
  const onPostgres = entrants[0]!.database.engine === 'postgres';
  const rivals = listings.filter((listing) => PEERS.includes(listing));
  const judged = listings.includes(TENON) && (onPostgres ? listings[0]!.name === 'driver' : rivals.length > 0);

  const table: string[][] = [];
  for (const name of names) {
    console.error(`${title}: ${name}`);
    const turns = await race(bench, entrants, name);
    const ratios = turns.map((own) => medianRatio(own, turns[0]!));
    const tenon = ratios[listings.indexOf(TENON)]!;
    const target = onPostgres ? TARGETS[name] : Math.min(...rivals.map((rival) => ratios[listings.indexOf(rival)]!));
    table.push([
      workloadOf(name, bench.sizes).title,
      time(medianMs(turns[0]!)),
      ...ratios.slice(1).map(ratio),
      ...(judged ? [ratio(target), met(tenon <= target)] : []),
    ]);
  }
  const verdict = judged ? [onPostgres ? 'Target' : 'Best peer', 'Met'] : [];
  printTable(title, ['Work', ...listings.map(({ label }) => label), ...verdict], table);
  for (const { worker } of entrants) await worker.call('close');
}

async function run(
  bench: Bench,
  engine: Engine,
  title: string,
  rows: readonly Row[],
  route: (url: string) => Promise<string>,
  among?: string[],
): Promise<void> {
  const names = rows.filter((name) => bench.options.workloads.includes(name));
  const listings = names.length > 0 ? lineUp(bench, engine, among) : [];
  if (listings.length === 0) return;
  const database = await bench.database(engine, shopScripts(engine, bench.sizes));
  const url = await route(database.url);
  await compare(
    bench,
    title,
    await Promise.all(listings.map((listing) => enter(bench, listing, database, { url }))),
    names,
  );
  await bench.tidy();
}

export async function rows(bench: Bench): Promise<void> {
  for (const engine of bench.options.engines) await run(bench, engine, ENGINE_NAMES[engine], ROWS, async (url) => url);
}

export async function latency(bench: Bench): Promise<void> {
  await run(
    bench,
    'postgres',
    'PostgreSQL, about a millisecond away',
    ROWS.slice(0, 6),
    async (direct) => {
      const url = new URL(direct);
      const port = await bench
        .worker<typeof Proxy>('delaying-proxy')
        .call('listen', url.hostname, Number(url.port || 5432));
      return Object.assign(url, { hostname: '127.0.0.1', port }).href;
    },
    bench.size(undefined, ['driver', TENON.name]),
  );
}
