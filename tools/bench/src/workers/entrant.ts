/** One contender, which takes turns at the workloads. */
import { writeFile } from 'node:fs/promises';
import { Session } from 'node:inspector/promises';
import type { Contender, Open, Target, Timed } from '../contenders/contender';
import type { Sizes } from '../shop/data';
import { type WorkloadName, workloadOf } from '../shop/workloads';
import { liveHeap } from './heap';

export interface Turn {
  readonly calls: number;
  /** On the clock. */
  readonly ms: number;
  /** Of the whole process since the turn before, so that work in the background is in it. */
  readonly cpuMs: number;
}

/** Results are held until the turn ends, so their number is bounded. */
const MOST_CALLS = 1000;

let contender: Contender;
let sizes: Sizes;
let cpu = process.cpuUsage();
const inspector = new Session();

export async function open(file: string, target: Target, ownSizes: Sizes): Promise<void> {
  contender = await ((await import(`../../${file}`)) as { open: Open }).open(target);
  sizes = ownSizes;
}

export async function turn(name: WorkloadName, lengthMs: number): Promise<Turn> {
  const { run, verify, mostCalls = MOST_CALLS } = workloadOf(name, sizes);
  let ms = 0;
  const timed: Timed = async (work) => {
    const start = performance.now();
    const result = await work();
    ms += performance.now() - start;
    return result;
  };

  const results: unknown[] = [];
  const [end, limit] = [performance.now() + lengthMs, Math.min(mostCalls, MOST_CALLS)];
  do results.push(await run(contender, results.length + 1, timed));
  while (performance.now() < end && results.length < limit);

  const { user, system } = process.cpuUsage(cpu);
  results.forEach((result, at) => verify?.(result, at + 1));
  cpu = process.cpuUsage();
  return { calls: results.length, ms, cpuMs: (user + system) / 1000 };
}

/** The bytes of heap that one call's result holds. */
export async function weigh(name: WorkloadName): Promise<number> {
  const { run, verify } = workloadOf(name, sizes);
  const before = await liveHeap();
  const result = await run(contender, 1, (work) => work());
  const bytes = (await liveHeap()) - before;
  verify?.(result, 1);
  return bytes;
}

export async function startProfile(): Promise<void> {
  inspector.connect();
  await inspector.post('Profiler.enable');
  await inspector.post('Profiler.setSamplingInterval', { interval: 250 });
  await inspector.post('Profiler.start');
}

export async function stopProfile(file: string): Promise<void> {
  await writeFile(file, JSON.stringify((await inspector.post('Profiler.stop')).profile));
  inspector.disconnect();
}

export async function close(): Promise<void> {
  await contender.close();
}
