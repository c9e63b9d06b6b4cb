import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { invalidConfig, messageOf, quoted } from '@tenon/errors';
import { importDump, invalidMigration, parseFileName } from '@tenon/migrations';
import { migrationFilesIn, readSqlText } from './migration-folder';

/**
 * Writes a migration with the next number, and returns its path.
 * @param ending All that follows the name, as in `postgres.sql`.
 */
export async function writeMigration(folder: string, title: string, ending: string, text: string): Promise<string> {
  const words = title
    .replace(/\.(?:sql|[cm]?[jt]s)$/i, '')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  if (!words)
    throw invalidMigration(`${quoted(title)} cannot name a migration. Use a few words, as in "add order notes".`);
  const numbers = ((await migrationFilesIn(folder)) ?? []).map((file) => /^\d+/.exec(parseFileName(file).name)![0]);
  const last = numbers.reduce((highest, each) => (BigInt(each) >= BigInt(highest) ? each : highest), '000');
  const file = `${String(BigInt(last) + 1n).padStart(last.length, '0')}_${words.join('_')}.${ending}`;
  parseFileName(file);

  const path = join(folder, file);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(path, text, { flag: 'wx' });
  } catch (cause) {
    throw invalidConfig(`${path} cannot be written (${messageOf(cause)}). Check the folder.`, { cause });
  }
  return path;
}

export interface ImportOptions {
  readonly name: string;
  readonly engine?: string | undefined;
  readonly namespace?: string | undefined;
}

/** Turns a schema dump into a migration for its engine. */
export async function importMigration(
  folder: string,
  dumpPath: string,
  { name, ...source }: ImportOptions,
): Promise<{ path: string; notes: readonly string[] }> {
  const { engine, sql, notes } = importDump(await readSqlText(dumpPath), source);
  const others = ((await migrationFilesIn(folder)) ?? []).map(parseFileName);
  const [first] = others;
  if (!first) return { path: await writeMigration(folder, name, `${engine}.sql`, sql), notes };

  // The same first migration may be imported once for each engine.
  const sharesFirst = others.every(
    ({ version, variant }) => version === first.version && variant && variant !== engine,
  );
  if (!sharesFirst) {
    throw invalidMigration(
      `${folder} has migrations already, and a dump makes the first one. Move them away, or import into another folder.`,
    );
  }
  const path = join(folder, `${first.name}.${engine}.sql`);
  await writeFile(path, sql, { flag: 'wx' });
  return { path, notes };
}
