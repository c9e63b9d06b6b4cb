import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { run, script } from './run';
import { ADMIN_UI, CHECKOUT } from './workspace';

script(async () => {
  const tsc = require.resolve('typescript/bin/tsc');
  const projects = ['.', ADMIN_UI].filter((project) => existsSync(join(CHECKOUT, project, 'tsconfig.json')));
  for (const project of projects) await run(process.execPath, [tsc, '-p', project, '--noEmit'], { cwd: CHECKOUT });
});
