import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digest, type Sources } from './sources';

export type BuildMode = 'full' | 'quick';

const STAMP_FILE = '.stamp.json';

/** What a build was made from. Outputs are reused only where two stamps agree. */
export interface Stamp {
  readonly mode: BuildMode;
  readonly settings: string;
  readonly adminUi: string;
  readonly code: Readonly<Record<string, string>>;
}

export function stampOf(root: string, sources: Sources, mode: BuildMode): Stamp {
  return {
    mode,
    settings: digest(root, sources.settings),
    adminUi: digest(root, sources.adminUi),
    code: Object.fromEntries(sources.code.map((file) => [file, digest(root, [file])])),
  };
}

export function readStamp(folder: string): Stamp | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, STAMP_FILE), 'utf8')) as Stamp;
  } catch {
    return undefined;
  }
}

export function writeStamp(folder: string, stamp: Stamp): void {
  writeFileSync(join(folder, STAMP_FILE), JSON.stringify(stamp));
}

/** A full build does for a quick one, but not the other way round. */
export function satisfies(built: Stamp | undefined, wanted: Stamp): boolean {
  const acceptable = [wanted, { ...wanted, mode: 'full' }];
  return acceptable.some((stamp) => JSON.stringify(stamp) === JSON.stringify(built));
}
