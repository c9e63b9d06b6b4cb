import { accessSync, constants, existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

// Debian keeps servers off an ordinary user's PATH.
const SYSTEM_FOLDERS = ['/usr/sbin', '/usr/local/sbin'];
const DEBIAN_POSTGRES = '/usr/lib/postgresql';

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function findProgram(names: string[], otherFolders: string[] = SYSTEM_FOLDERS): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...otherFolders];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

function debianPostgresFolders(): string[] {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  return versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_POSTGRES, version, 'bin'));
}

const initdb = findProgram(['initdb'], debianPostgresFolders());

/** Where each program that tests can use is installed, if it is. */
export const programs = {
  initdb,
  // A server only opens a data folder that was made by its own version.
  postgres: initdb && join(dirname(realpathSync(initdb)), 'postgres'),
  mariadbInstall: findProgram(['mariadb-install-db']),
  mariadb: findProgram(['mariadbd']),
  redis: findProgram(['redis-server', 'valkey-server']),
  pgbouncer: findProgram(['pgbouncer']),
  openssl: findProgram(['openssl']),
  chromium: process.env.TENON_TEST_CHROMIUM || findProgram(['chromium', 'chromium-browser', 'google-chrome']),
};

export function programPath(name: keyof typeof programs): string {
  const path = programs[name];
  if (!path) throw new Error(`${name} is not installed. Guard the test with the matching "has..." flag.`);
  return path;
}

export const hasPrivatePostgres = programs.postgres !== undefined;
export const hasPrivateMariadb = programs.mariadb !== undefined && programs.mariadbInstall !== undefined;
export const hasPrivateRedis = programs.redis !== undefined;
export const hasPgBouncer = programs.pgbouncer !== undefined;
/** Whether a private server can be given a certificate. */
export const hasTls = programs.openssl !== undefined;
export const hasChromium = programs.chromium !== undefined;
export const chromiumPath = programs.chromium;
