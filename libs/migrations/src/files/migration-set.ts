import { didYouMean, quoted } from '@tenon/errors';
import { invalidMigration } from '../migration-errors';
import { checksumOf } from './checksum';
import { compareVersions, parseFileName } from './file-name';
import { Migration, type MigrationFile, type NamedFile } from './migration';

/** The migrations of a folder, in the order of their numbers. */
export class MigrationSet {
  readonly all: readonly Migration[];
  /** The same in two processes only if they have the same files. */
  readonly digest: string;

  constructor(files: readonly MigrationFile[]) {
    const sorted = files.toSorted((a, b) => (a.file < b.file ? -1 : 1));
    const byVersion = new Map<string, [NamedFile, ...NamedFile[]]>();
    for (const file of sorted) {
      const named = { ...file, ...parseFileName(file.file) };
      if (!byVersion.get(named.version)?.push(named)) byVersion.set(named.version, [named]);
    }
    this.all = [...byVersion.values()]
      .map((each) => new Migration(each))
      .sort((a, b) => compareVersions(a.version, b.version));
    this.digest = checksumOf(sorted.map(({ file, text }) => `${file} ${checksumOf(text)}`).join('\n'));
  }

  /** The version of the migration with this number or name. 0 is before the first. */
  versionOf(given: string): string {
    const number = /^\d+$/.test(given) ? BigInt(given).toString() : undefined;
    const found = this.all.find(({ version, name }) => version === number || name === given.split('.')[0]);
    if (found || number === '0') return found?.version ?? '0';
    const hint = didYouMean(
      given,
      this.all.map(({ name }) => name),
    );
    throw invalidMigration(
      `There is no migration ${quoted(given)}.${hint || ' Give the number or the name of one in the folder.'}`,
    );
  }

  /** Up to and including `version`, or all. */
  through(version: string | undefined): Migration[] {
    return this.all.filter((each) => version === undefined || compareVersions(each.version, version) <= 0);
  }
}
