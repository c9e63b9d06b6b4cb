import { execSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import type { Engine } from './contenders/contender';
import { Bench } from './harness/bench';
import { CHECKOUT } from './harness/folders';
import { parseOptions, type SuiteName, USAGE } from './harness/options';
import { time } from './harness/report';
import { connections } from './suites/connections';
import { describe, graph } from './suites/duels';
import { migrations } from './suites/migrations';
import { outage } from './suites/outage';
import { profiler } from './suites/profiler';
import { latency, rows } from './suites/rows';
import { scaling } from './suites/scaling';
import { schemas } from './suites/schemas';
import { tenants } from './suites/tenants';
import { warmCache } from './suites/warm-cache';

/** Each suite, with its engine where it has only one. */
const RUNNERS: Record<SuiteName, [run: (bench: Bench) => Promise<void>, only?: Engine]> = {
  rows: [rows],
  latency: [latency, 'postgres'],
  graph: [graph],
  describe: [describe],
  scaling: [scaling, 'postgres'],
  profiler: [profiler],
  tenants: [tenants, 'sqlite'],
  connections: [connections, 'postgres'],
  schemas: [schemas, 'postgres'],
  'warm-cache': [warmCache, 'postgres'],
  outage: [outage, 'postgres'],
  migrations: [migrations, 'postgres'],
};

async function main(): Promise<void> {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) return console.log(USAGE);
  const suites = options.suites.filter((name) => !RUNNERS[name][1] || options.engines.includes(RUNNERS[name][1]));
  if (suites.length === 0) throw new Error('None of these suites runs on these engines.');

  execSync('npm run --silent build:quick', { cwd: CHECKOUT, stdio: ['ignore', 2, 2] });
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, load ${loadavg()[0]!.toFixed(1)} at the start`;
  console.log(
    options.smoke ? 'A smoke run: its figures mean nothing.\n' : `Node.js ${process.version} on ${machine}.\n`,
  );

  const bench = new Bench(options);
  // The first signal lets the step that is running fail, and so reach the tidying below. A second ends the process.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => bench.interrupt());
  try {
    for (const name of suites) {
      const start = performance.now();
      console.error(`Running ${name}`);
      await RUNNERS[name][0](bench);
      await bench.tidy();
      console.error(`Ran ${name} in ${time(performance.now() - start)}`);
    }
  } finally {
    await bench.close();
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
