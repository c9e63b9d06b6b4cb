import type { Bench } from '../harness/bench';
import { median, ROUNDS } from '../harness/race';
import { printFindings, ratio, whole } from '../harness/report';
import { schemaFleet } from './schema-fleet';

/** With several clients, the one tenant's finds share statements, which those of different tenants may not. */
const CASES = [
  { label: '10 clients', clients: 10 },
  { label: '1 client', clients: 1 },
  { label: '1 client, `preparedStatements: 4000`', clients: 1, preparedStatements: 4000 },
];

export async function schemas(bench: Bench): Promise<void> {
  const { ids, start, database } = await schemaFleet(bench, bench.size(2000, 3));
  const requests = ids.length * 2;
  const findings: [string, string, string, boolean][] = [];
  for (const { label, clients, preparedStatements } of CASES) {
    const options = { servers: { main: { url: database.url, preparedStatements } } };
    const [single, spread] = [await start(options), await start(options)];
    const round = async (): Promise<{ one: number; all: number }> => ({
      one: await single.call('throughput', ids.slice(0, 1), requests, clients),
      all: await spread.call('throughput', ids, requests, clients),
    });

    for (let warmUp = 0; warmUp < 3; warmUp++) await round();
    const rounds = [];
    while (rounds.length < (bench.options.rounds ?? bench.size(ROUNDS, 1))) rounds.push(await round());
    const share = median(rounds.map(({ one, all }) => all / one));
    const [spreadRate, singleRate] = [median(rounds.map(({ all }) => all)), median(rounds.map(({ one }) => one))];
    findings.push([
      label,
      `${whole(spreadRate)} / ${whole(singleRate)} = ${ratio(share)}`,
      'At least 0.7',
      share >= 0.7,
    ]);
  }
  printFindings(`Finds a second, spread over ${whole(ids.length)} schema tenants and for one`, findings);
}
