import type { Bench } from '../harness/bench';
import { median, ROUNDS } from '../harness/race';
import { printFindings, ratio, whole } from '../harness/report';
import { schemaFleet } from './schema-fleet';

const CLIENTS = 10;

export async function schemas(bench: Bench): Promise<void> {
  const { ids, start } = await schemaFleet(bench, bench.size(2000, 3));
  const [single, spread] = [await start(), await start()];
  const requests = ids.length * 2;
  const round = async (): Promise<{ one: number; all: number }> => ({
    one: await single.call('throughput', ids.slice(0, 1), requests, CLIENTS),
    all: await spread.call('throughput', ids, requests, CLIENTS),
  });

  for (let warmUp = 0; warmUp < 3; warmUp++) await round();
  const rounds = [];
  while (rounds.length < (bench.options.rounds ?? bench.size(ROUNDS, 1))) rounds.push(await round());
  const share = median(rounds.map(({ one, all }) => all / one));
  printFindings(`${whole(ids.length)} schema tenants against one, ${CLIENTS} clients`, [
    ['Finds a second, one tenant', whole(median(rounds.map(({ one }) => one)))],
    ['Finds a second, spread evenly', whole(median(rounds.map(({ all }) => all)))],
    ['Ratio', ratio(share), 'At least 0.7', share >= 0.7],
  ]);
}
