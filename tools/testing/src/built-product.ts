import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CHECKOUT } from './checkout';

export interface BuiltProduct {
  /** The `dist` folder. */
  readonly folder: string;
  /** The `tenon` command, to run with `process.execPath`. */
  readonly cli: string;
  /** What `require('tenon-orm')` loads. */
  readonly main: string;
  /** The admin's pages. */
  readonly adminUi: string;
}

let building: Promise<BuiltProduct> | undefined;

/** The product as it ships, for tests that start a process or open the UI. It is built again if a source has changed. */
export function builtProduct(): Promise<BuiltProduct> {
  return (building ??= build());
}

async function build(): Promise<BuiltProduct> {
  const args = ['node_modules/jiti/lib/jiti-cli.mjs', 'tools/package/src/build.ts', '--quick'];
  const { stderr } = await promisify(execFile)(process.execPath, args, { cwd: CHECKOUT });
  if (stderr) console.warn(stderr);
  const folder = join(CHECKOUT, 'dist');
  return {
    folder,
    cli: join(folder, 'apps/cli/src/main.js'),
    main: join(folder, 'libs/public-api/src/index.js'),
    adminUi: join(folder, 'apps/admin-ui'),
  };
}
