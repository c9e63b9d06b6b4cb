import { deepEqual, equal, ok } from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../run';
import { ADMIN_UI } from '../workspace';
import { checkTypes, emitCommonJs } from './user-compiler';

// A program that leaves a connection open never ends.
const timeout = 120_000;

/** What a user does with the installed package, by the promise that it keeps. */
export const USES: Record<string, (project: string) => Promise<void> | void> = {
  'the main job runs through require, and loads nothing it does not use': (project) =>
    runToEnd(project, 'by-require.cjs'),
  'the main job runs through import': (project) => runToEnd(project, 'by-import.mjs'),
  'tenon inspect reads a TypeScript config': inspect,
  'the admin UI is there': (project) =>
    ok(existsSync(join(project, 'node_modules/tenon-orm/dist', ADMIN_UI, 'index.html'))),
  'types resolve under node16': (project) => checkTypes(project, { module: 'node16', moduleResolution: 'node16' }),
  'types resolve under bundler': (project) => checkTypes(project, { module: 'esnext', moduleResolution: 'bundler' }),
  'types resolve under node10': (project) => checkTypes(project, { module: 'commonjs', moduleResolution: 'node10' }),
  'a CommonJS NestJS app serves its tenants': (project) => {
    emitCommonJs(project, 'nest-app.ts');
    return runToEnd(project, 'nest-app.js');
  },
};

/** Node also exits with 0 when a program waits for a promise that never settles. */
async function runToEnd(cwd: string, file: string): Promise<void> {
  equal(await run(process.execPath, [file], { cwd, timeout }), 'done\n');
}

async function inspect(cwd: string): Promise<void> {
  await run(process.execPath, ['-e', "require('./shop.cjs').reset()"], { cwd });
  const printed = await run(join(cwd, 'node_modules/.bin/tenon'), ['inspect', '--tenant', 'acme', '--json'], {
    cwd,
    timeout,
  });
  const { format, tables } = JSON.parse(printed) as { format: number; tables: { name: string }[] };
  deepEqual([format, tables.map(({ name }) => name).sort()], [1, ['invoice', 'invoice_line']]);
}
