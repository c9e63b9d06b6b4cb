import { execSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PEERS_FOLDER } from './folders';

const MODULES = join(PEERS_FOLDER, 'node_modules');

function npm(args: string): void {
  console.error(`npm ${args}, in tools/bench/peers`);
  // `npm run` hands down its own settings, which would point this npm at the workspace.
  execSync(`npm ${args} --prefix .`, { cwd: PEERS_FOLDER, stdio: ['ignore', 2, 2] });
}

export function installPeers(): void {
  const [lockfile, installed] = [join(PEERS_FOLDER, 'package-lock.json'), join(MODULES, '.installed-lock.json')];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(lockfile))) return;
  npm('ci --ignore-scripts --no-audit --no-fund');
  // Without copies of their own, the peers find the workspace's drivers, and all run on the same versions.
  for (const driver of ['pg', 'mysql2', 'better-sqlite3'])
    rmSync(join(MODULES, driver), { recursive: true, force: true });
  copyFileSync(lockfile, installed);
}

/** Only Sequelize needs the sqlite3 package, whose binary may take minutes to compile. */
export const hasSqlite3 = (): boolean => existsSync(join(MODULES, 'sqlite3/build/Release/node_sqlite3.node'));

export function buildSqlite3(): void {
  if (!hasSqlite3()) npm('rebuild sqlite3 --ignore-scripts=false');
}
