import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { GeneratedFile } from '@tenon/codegen';
import { invalidConfig, messageOf } from '@tenon/errors';

/** The text of each TypeScript file, by name. */
export function readFolder(folder: string): Map<string, string> {
  return inFolder(folder, () => {
    const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.ts')) : [];
    return new Map(names.sort().map((name) => [name, readSource(join(folder, name))]));
  });
}

/** What cannot be written back as it was, such as a file in another encoding, passes for one that was not generated. */
function readSource(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return '';
  const bytes = readFileSync(path);
  const text = bytes.toString();
  return bytes.equals(Buffer.from(text)) ? text : '';
}

export function writeFolder(folder: string, files: readonly GeneratedFile[]): void {
  inFolder(folder, () => {
    mkdirSync(folder, { recursive: true });
    for (const { name, status, text } of files) {
      const path = join(folder, name);
      if (status === 'removed') rmSync(path);
      if (text === undefined) continue;
      // A full disk or a kill must not leave half of a file that holds the user's code.
      const draft = join(folder, `.tenon-${process.pid}.tmp`);
      try {
        writeFileSync(draft, text);
        renameSync(draft, path);
      } finally {
        rmSync(draft, { force: true });
      }
    }
  });
}

/** ES modules need `.js`. CommonJS does not, and Jest and ts-node cannot follow it. */
export function usualImportExtension(folder: string): string {
  const manifest = join(folder, 'package.json');
  if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8')) ? '.js' : '';
  return dirname(folder) === folder ? '.js' : usualImportExtension(dirname(folder));
}

function inFolder<T>(folder: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw invalidConfig(`The models cannot be kept in ${folder}: ${messageOf(error)}. Check --out.`);
  }
}
