import { startRedis } from '@tenon/testing/standalone';
import type { Engine } from '../contenders/contender';
import { TENON } from '../contenders/roster';
import type { Bench } from '../harness/bench';
import { enter, medianMs, medianRatio, race } from '../harness/race';
import { ENGINE_NAMES, met, printTable, time } from '../harness/report';
import { shopScripts } from '../shop/schema';
import type { Turn } from '../workers/entrant';

const MOST_COST = 1.05;

/** A second process without the profiler shows the noise. */
async function measure(bench: Bench, engine: Engine, redis: string): Promise<string[]> {
  const database = await bench.database(engine, shopScripts(engine, bench.sizes));
  const entrants = await Promise.all(
    [{}, {}, { profiler: { redis } }].map((target) => enter(bench, TENON, database, target)),
  );
  const [off, control, on] = (await race(bench, entrants, 'find', 60)) as [Turn[], Turn[], Turn[]];
  for (const { worker } of entrants) await worker.call('close');
  const cost = medianRatio(on, off);
  return [
    ENGINE_NAMES[engine],
    time(medianMs(off)),
    medianRatio(control, off).toFixed(3),
    cost.toFixed(3),
    time(meanCpuMs(on) - meanCpuMs(off)),
    met(cost <= MOST_COST),
  ];
}

function meanCpuMs(turns: Turn[]): number {
  const sum = (field: 'cpuMs' | 'calls'): number => turns.reduce((total, turn) => total + turn[field], 0);
  return sum('cpuMs') / sum('calls');
}

export async function profiler(bench: Bench): Promise<void> {
  const redis = await startRedis();
  bench.defer(redis.stop);
  const table: string[][] = [];
  for (const engine of bench.options.engines.slice(0, bench.size(undefined, 1)))
    table.push(await measure(bench, engine, redis.url));
  const head = ['Engine', 'Without', 'Control', 'With the profiler', 'Added CPU', `At most ${MOST_COST}`];
  printTable("The profiler's cost on a find by key", head, table);
}
