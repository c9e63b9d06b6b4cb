import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { invalidConfig, LIMITS, messageOf } from '@tenon/errors';
import { isMigrationFile, type MigrationFile, MigrationSet, parseFileName } from '@tenon/migrations';
import { readText } from '../config-file/read-text';
import { importScript } from '../config-file/run-script';

/** An ORM's settings. The migrations that were last read are cached under this object. */
export interface FolderSettings {
  readonly migrations?: string | undefined;
}

const latest = new WeakMap<FolderSettings, MigrationSet>();

export const migrationFolderOf = (settings: FolderSettings): string => resolve(settings.migrations ?? 'migrations');

export const readSqlText = (path: string): Promise<string> =>
  readText(path, [LIMITS.statementLength, 'Split it into several migrations.']);

/** The names of a folder's migration files, or nothing if there is no such folder. */
export async function migrationFilesIn(folder: string): Promise<string[] | undefined> {
  const names = await readdir(folder).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === 'ENOENT') return undefined;
    throw invalidConfig(`The folder of migrations cannot be read (${messageOf(cause)}). Check the option migrations.`, {
      cause,
    });
  });
  return names?.filter(isMigrationFile);
}

export const hasMigrations = async (settings: FolderSettings): Promise<boolean> =>
  (await migrationFilesIn(migrationFolderOf(settings))) !== undefined;

/**
 * The folder as it is now. While no file has changed, what was parsed and compiled is used again.
 * @param digest Spares reading the folder, if it is that of the last reading.
 */
export async function readMigrations(settings: FolderSettings, digest?: string): Promise<MigrationSet> {
  const known = latest.get(settings);
  if (known && known.digest === digest) return known;
  const folder = migrationFolderOf(settings);
  const names = await migrationFilesIn(folder);
  if (!names)
    throw invalidConfig(
      `There is no folder ${folder}. Start one with \`tenon migrate create NAME\`, or set the option migrations.`,
    );

  names.forEach(parseFileName);
  const files: MigrationFile[] = [];
  for (const file of names) {
    const path = join(folder, file);
    const text = await readSqlText(path);
    files.push({ file, text, load: () => importScript(text, path) });
  }
  const set = new MigrationSet(files);
  if (set.digest !== latest.get(settings)?.digest) latest.set(settings, set);
  return latest.get(settings)!;
}
