import type { Engine } from '../contenders/contender';
import { PEERS, TENON } from '../contenders/roster';
import type { Bench } from '../harness/bench';
import { lineUp } from '../harness/line-up';
import { enter, medianMs, medianRatio, race, ROUNDS } from '../harness/race';
import { ENGINE_NAMES, met, printTable, ratio, time } from '../harness/report';
import { manyTablesScripts, shopScripts } from '../shop/schema';
import { type WorkloadName, workloadOf } from '../shop/workloads';

interface Duel {
  readonly workload: WorkloadName;
  readonly rival: string;
  readonly timesFaster: number;
  readonly rounds: number;
  readonly scripts: (engine: Engine) => string[];
}

async function duel(bench: Bench, { workload, rival, timesFaster, rounds, scripts }: Duel): Promise<void> {
  const { options, sizes } = bench;
  if (!options.workloads.includes(workload) || !options.contenders.includes(TENON.name)) return;
  const table: string[][] = [];
  for (const engine of options.engines) {
    console.error(`${ENGINE_NAMES[engine]}: ${workload}`);
    const listings = lineUp(bench, engine, [TENON.name, rival]);
    const database = await bench.database(engine, scripts(engine));
    const entrants = await Promise.all(listings.map((listing) => enter(bench, listing, database)));
    const [ours, theirs] = await race(bench, entrants, workload, rounds);
    const lead = theirs && medianRatio(theirs, ours!);
    const against = lead
      ? [time(medianMs(theirs)), ratio(lead), String(timesFaster), met(lead >= timesFaster)]
      : ['', '', '', ''];
    table.push([ENGINE_NAMES[engine], time(medianMs(ours!)), ...against]);
    await bench.tidy();
  }
  const { label } = PEERS.find(({ name }) => name === rival)!;
  printTable(workloadOf(workload, sizes).title, ['Engine', 'Tenon', label, 'Times faster', 'Target', 'Met'], table);
}

export const graph = (bench: Bench): Promise<void> =>
  duel(bench, {
    workload: 'save-graph',
    rival: 'mikro-orm',
    timesFaster: 15,
    rounds: ROUNDS,
    scripts: (engine) => shopScripts(engine, bench.sizes),
  });

export const describe = (bench: Bench): Promise<void> =>
  duel(bench, {
    workload: 'describe',
    rival: 'typeorm',
    timesFaster: 8,
    rounds: 3,
    scripts: (engine) => manyTablesScripts(engine, bench.sizes.tables),
  });
