import type { Bench } from '../harness/bench';
import { memory, printFindings, ratio, time, whole } from '../harness/report';
import type * as ManyTenants from '../workers/many-tenants';
import { MOST_GROWTH } from './scaling';

async function measure(bench: Bench, count: number): Promise<ManyTenants.FleetCost> {
  const folder = await bench.folder();
  const cost = await bench.worker<typeof ManyTenants>('many-tenants').call('measure', folder, count);
  await bench.tidy();
  return cost;
}

export async function tenants(bench: Bench): Promise<void> {
  const count = bench.size(10_000, 10);
  const [few, many] = [await measure(bench, count / 10), await measure(bench, count)];
  const growth = (
    what: string,
    field: 'ms' | 'bytes',
    show: (value: number) => string,
  ): [string, string, string, boolean] => [
    `${what}, against ${whole(count / 10)} tenants`,
    `${show(many[field])} / ${show(few[field])} = ${ratio(many[field] / few[field])}`,
    `At most ${MOST_GROWTH}`,
    many[field] / few[field] <= MOST_GROWTH,
  ];
  printFindings(`${whole(count)} tenants with one schema of 50 tables`, [
    ['Heap for each tenant', memory(many.bytes / count), 'At most 2 KB', many.bytes / count <= 2048],
    ['The metadata that they share, as JSON', memory(many.schemaBytes)],
    [
      'Heap still held when all are removed',
      `${memory(many.bytesAfterRemoval)} of ${memory(many.bytes)}`,
      'At most a tenth',
      many.bytesAfterRemoval <= many.bytes / 10,
    ],
    growth('Time to add and query each', 'ms', time),
    growth('Heap', 'bytes', memory),
  ]);
}
