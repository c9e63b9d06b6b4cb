import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADMIN_UI } from '../workspace';

const NOT_SHIPPED = /^(node_modules|dist|test-support|\..*)$|\.test(-d)?\.tsx?$/;
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.base.json', 'tsconfig.json'];

/** What a build reads, by path from the root with forward slashes. */
export interface Sources {
  /** TypeScript for Node. */
  readonly code: string[];
  readonly adminUi: string[];
  /** The build's own code and configuration: a change here outdates every output. */
  readonly settings: string[];
}

export function findSources(root: string): Sources {
  const product = [...filesUnder(root, 'libs'), ...filesUnder(root, 'apps')];
  const isAdminUi = (file: string): boolean => file.startsWith(`${ADMIN_UI}/`);
  return {
    code: product.filter((file) => /^\w+\/[^/]+\/src\/.+\.ts$/.test(file) && !isAdminUi(file)),
    adminUi: product.filter(isAdminUi),
    settings: [...SETTINGS.filter((file) => existsSync(join(root, file))), ...filesUnder(root, 'tools/package/src')],
  };
}

function filesUnder(root: string, folder: string): string[] {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !NOT_SHIPPED.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(root, `${folder}/${entry.name}`) : `${folder}/${entry.name}`))
    .sort();
}

/** Changes when one of the files is added, removed, renamed or edited. */
export function digest(root: string, files: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`\0${file}\0`).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}
