import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findSources } from '../build/sources';

/** The text of each file, by its path from the root with forward slashes. */
export type SourceFiles = ReadonlyMap<string, string>;

/** The TypeScript of libs/ and apps/, without tests and test-support. */
export function readSourceFiles(root: string): SourceFiles {
  const { code, adminUi } = findSources(root);
  const files = [...code, ...adminUi.filter((file) => /\/src\/.+\.tsx?$/.test(file))];
  return new Map(files.map((file) => [file, readFileSync(join(root, file), 'utf8')]));
}
