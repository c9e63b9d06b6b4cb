import { TENON } from '../contenders/roster';
import type { Bench } from '../harness/bench';
import { enter, type Entrant, median, medianMs, medianRatio, race, settle } from '../harness/race';
import { memory, met, printTable, ratio, time } from '../harness/report';
import { shopScripts } from '../shop/schema';
import { type WorkloadName, workloadOf } from '../shop/workloads';

/** What ten times the work may cost. */
export const MOST_GROWTH = 12;

const SCALED = ['load', 'load-graph', 'save-graph'] as const;

async function weigh(entrant: Entrant, name: WorkloadName): Promise<number> {
  const weights: number[] = [];
  while (weights.length < 3) {
    weights.push(await entrant.worker.call('weigh', name));
    await settle(entrant, name, 1);
  }
  return median(weights);
}

export async function scaling(bench: Bench): Promise<void> {
  const { sizes, options } = bench;
  const names = SCALED.filter((name) => options.workloads.includes(name));
  if (names.length === 0) return;
  const tenfold = {
    ...sizes,
    products: sizes.products * 10,
    customers: sizes.customers * 10,
    regions: sizes.regions * 10,
  };
  const small = await enter(bench, TENON, await bench.database('postgres', shopScripts('postgres', sizes)));
  const large = await enter(bench, TENON, await bench.database('postgres', shopScripts('postgres', tenfold)), {
    sizes: tenfold,
  });

  const table: string[][] = [];
  for (const name of names) {
    const [slow, quick] = await race(bench, [large, small], name, 7);
    const [light, heavy] = [await weigh(small, name), await weigh(large, name)];
    const growth = medianRatio(slow!, quick!);
    table.push([
      workloadOf(name, sizes).title,
      ...[time(medianMs(quick!)), time(medianMs(slow!)), ratio(growth)],
      ...[memory(light), memory(heavy), ratio(heavy / light)],
      met(Math.max(growth, heavy / light) <= MOST_GROWTH),
    ]);
  }
  printTable(
    'Ten times the work',
    ['Work', 'Time', 'Tenfold', 'Ratio', 'Heap', 'Tenfold', 'Ratio', `At most ${MOST_GROWTH}`],
    table,
  );
}
