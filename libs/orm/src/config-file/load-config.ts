import { dirname, extname, join, resolve } from 'node:path';
import { checkKeys, invalidConfig, isPlainObject, kindOf } from '@tenon/errors';
import { findConfig } from './find-config';
import { readIni } from './ini-options';
import { readJson } from './json-options';
import { readText } from './read-text';
import { withAbsolutePaths } from './relative-paths';
import { runScript } from './run-script';
import { readDotEnv, type Variables } from './variables';

export interface LoadedConfig {
  /** The file's absolute path. */
  readonly path: string;
  readonly folder: string;
  /** For `createOrm`, which is what validates them. */
  readonly options: Record<string, unknown>;
}

type Reader = (text: string, path: string, dotEnv: Variables) => unknown;

const READERS = new Map<string, Reader>([
  ...['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'].map((extension) => [extension, runScript] as const),
  ['.json', readJson],
  ['.ini', readIni],
]);

/** Reads the config file at `path`, or else the `tenon.config.*` of the working folder. */
export async function loadConfig(path?: string, options: { cwd?: string | undefined } = {}): Promise<LoadedConfig> {
  checkKeys(options, ['cwd'], 'loadConfig', 'INVALID_CONFIG');
  if (path !== undefined && (typeof path !== 'string' || path === '')) {
    throw invalidConfig(`loadConfig takes the path of a file, not ${path === '' ? 'an empty string' : kindOf(path)}.`);
  }
  const cwd = resolve(options.cwd ?? '.');
  const file = path === undefined ? findConfig(cwd) : resolve(cwd, path);
  const folder = dirname(file);

  const read = READERS.get(extname(file).toLowerCase());
  if (!read) throw invalidConfig(`The name of a config file ends in one of ${[...READERS.keys()].join(', ')}.`);
  const content = await read(await readText(file), file, await readDotEnv(join(folder, '.env')));
  if (!isPlainObject(content)) throw invalidConfig(`${file} must hold an object of options, not ${kindOf(content)}.`);
  if (Object.keys(content).length === 0) {
    throw invalidConfig(`${file} ${read === runScript ? 'exports' : 'holds'} no options. Give it at least a url.`);
  }
  return { path: file, folder, options: withAbsolutePaths(content, folder) };
}
