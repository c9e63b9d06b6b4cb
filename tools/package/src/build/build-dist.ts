import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../run';
import { ADMIN_UI, CHECKOUT } from '../workspace';
import { findSources } from './sources';
import { type BuildMode, readStamp, satisfies, type Stamp, stampOf, writeStamp } from './stamp';

const COMMAND = 'apps/cli/src/main.js';

/** Brings `dist` up to date. Builds may overlap: each works in a folder of its own and swaps it in whole. */
export async function buildDist(root: string, mode: BuildMode): Promise<void> {
  const dist = join(root, 'dist');
  const sources = findSources(root);
  const stamp = stampOf(root, sources, mode);
  if (satisfies(readStamp(dist), stamp)) return;

  mkdirSync(join(root, '.tmp'), { recursive: true });
  const scratch = mkdtempSync(join(root, '.tmp', 'build-'));
  const next = join(scratch, 'dist');
  try {
    mkdirSync(next);
    // Loading the compiler takes longer than finding that there is nothing to do.
    const { compile, transpile } = await import('./compile');
    if (mode === 'full') compile(root, sources.code, next);
    else transpile(root, reuseUnchanged(dist, next, stamp), next);

    if (existsSync(join(root, ADMIN_UI, 'vite.config.mts')) && !existsSync(join(next, ADMIN_UI))) {
      // Most of what a quick build is wanted for has no use for the pages.
      await buildAdminUi(root, next).catch((error: Error) => {
        if (mode === 'full') throw error;
        console.warn(`The admin UI is left out. ${error.message}`);
      });
    }
    if (existsSync(join(next, COMMAND))) chmodSync(join(next, COMMAND), 0o755);
    writeStamp(next, stamp);
    swapIn(next, dist, scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Copies the outputs whose sources are as they were, and returns the files that are left to build. */
function reuseUnchanged(dist: string, next: string, stamp: Stamp): string[] {
  const files = Object.keys(stamp.code);
  const last = readStamp(dist);
  if (last?.settings !== stamp.settings) return files;

  const unchanged = new Set(files.filter((file) => last.code[file] === stamp.code[file]));
  const outputs = [...unchanged].filter((file) => !file.endsWith('.d.ts')).map((file) => file.replace(/\.ts$/, '.js'));
  if (last.adminUi === stamp.adminUi && existsSync(join(dist, ADMIN_UI))) outputs.push(ADMIN_UI);
  try {
    for (const output of outputs) cpSync(join(dist, output), join(next, output), { recursive: true });
    if (satisfies(readStamp(dist), last)) return files.filter((file) => !unchanged.has(file));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  // Another build replaced `dist` under the copy.
  rmSync(join(next, ADMIN_UI), { recursive: true, force: true });
  return files;
}

async function buildAdminUi(root: string, next: string): Promise<void> {
  const vite = join(CHECKOUT, 'node_modules/vite/bin/vite.js');
  await run(process.execPath, [vite, 'build', '--outDir', join(next, ADMIN_UI), '--emptyOutDir'], {
    cwd: join(root, ADMIN_UI),
    // A test runner sets NODE_ENV, and Vite would then bundle React's development build.
    env: { NODE_ENV: 'production' },
  });
}

function swapIn(next: string, dist: string, scratch: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      if (existsSync(dist)) renameSync(dist, join(scratch, `old-${attempt}`));
      return renameSync(next, dist);
    } catch (error) {
      // Another build may have come between the two renames.
      if (attempt === 5) throw error;
    }
  }
}
