import { existsSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { run, script } from './run';
import { ADMIN_UI, CHECKOUT } from './workspace';

const BENCH_PEERS = 'tools/bench/peers';

async function runTsc(project: string): Promise<void> {
  await run(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', project, '--noEmit'], { cwd: CHECKOUT });
}

async function checkWorkspace(): Promise<void> {
  const projects = ['.', ADMIN_UI].filter((project) => existsSync(join(CHECKOUT, project, 'tsconfig.json')));
  // The benchmark's peers have types once `npm run bench` has installed them.
  if (existsSync(join(CHECKOUT, BENCH_PEERS, 'node_modules'))) projects.push(BENCH_PEERS);
  for (const project of projects) await runTsc(project);
}

/** Reports the errors in one project's files, and not those in the projects that it imports. */
async function checkProject(root: string): Promise<void> {
  if (existsSync(join(CHECKOUT, root, 'tsconfig.json'))) return runTsc(root);
  const { checkFiles, readProject } = await import('./compiler');
  const { fileNames, options } = readProject(CHECKOUT);
  const files = fileNames.filter((file) => resolve(file).startsWith(resolve(CHECKOUT, root) + sep));
  if (files.length === 0) throw new Error(`There is no source in ${root}. Name a project's folder, such as libs/orm.`);
  checkFiles(CHECKOUT, files, options);
}

script(() => (process.argv[2] ? checkProject(process.argv[2]) : checkWorkspace()));
