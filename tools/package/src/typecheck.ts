import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { run, script } from './run';
import { ADMIN_UI, CHECKOUT } from './workspace';

const BENCH_PEERS = 'tools/bench/peers';

script(async () => {
  const tsc = require.resolve('typescript/bin/tsc');
  const projects = ['.', ADMIN_UI].filter((project) => existsSync(join(CHECKOUT, project, 'tsconfig.json')));
  // The benchmark's peers have types once `npm run bench` has installed them.
  if (existsSync(join(CHECKOUT, BENCH_PEERS, 'node_modules'))) projects.push(BENCH_PEERS);
  for (const project of projects) await run(process.execPath, [tsc, '-p', project, '--noEmit'], { cwd: CHECKOUT });
});
