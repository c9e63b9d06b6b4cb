import { startRedis } from '@tenon/testing/standalone';
import { TENON } from '../contenders/roster';
import type { Bench } from '../harness/bench';
import { enter, medianMs, medianRatio, race } from '../harness/race';
import { met, printTable, time } from '../harness/report';
import { shopScripts } from '../shop/schema';

const MOST_COST = 1.05;

/** What `profiler: true` adds to a find by key. A second process without it shows the noise. */
export async function profiler(bench: Bench): Promise<void> {
  const redis = await startRedis();
  bench.defer(redis.stop);
  const database = await bench.database('postgres', shopScripts('postgres', bench.sizes));
  const variants = { Off: {}, 'Off, in another process': {}, On: { profiler: { redis: redis.url } } };
  const entrants = await Promise.all(Object.values(variants).map((target) => enter(bench, TENON, database, target)));
  const turns = await race(bench, entrants, 'find', 100);

  const table = Object.keys(variants).map((variant, at) => {
    const own = turns[at]!;
    const sum = (field: 'cpuMs' | 'calls'): number => own.reduce((total, turn) => total + turn[field], 0);
    const cost = medianRatio(own, turns[0]!);
    const verdict = variant === 'On' ? [String(MOST_COST), met(cost <= MOST_COST)] : ['', ''];
    return [variant, time(medianMs(own)), time(sum('cpuMs') / sum('calls')), cost.toFixed(3), ...verdict];
  });
  printTable(
    'The profiler, on a find by key',
    ['Profiler', 'Time', 'Mean CPU', 'Ratio of times', 'Target', 'Met'],
    table,
  );
}
