import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { invalidConfig } from '@tenon/errors';

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json', 'ini'];

/** The config files that a folder holds under the default name. */
export function configFilesIn(folder: string): string[] {
  return EXTENSIONS.map((extension) => join(folder, `tenon.config.${extension}`)).filter((file) => existsSync(file));
}

export function findConfig(folder: string): string {
  const [file, ...others] = configFilesIn(folder);
  if (file === undefined) {
    throw invalidConfig(
      `There is no tenon.config.{ts,js,mjs,json,ini} in ${folder}. Add one, or name a file with --config.`,
    );
  }
  // Guessing could run a migration against the wrong database.
  if (others.length > 0) {
    throw invalidConfig(`There are several config files: ${[file, ...others].join(', ')}. Name one with --config.`);
  }
  return file;
}
