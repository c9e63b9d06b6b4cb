import { VARIANTS } from '@tenon/dialect';
import { didYouMean, quoted } from '@tenon/errors';
import { invalidMigration } from '../migration-errors';

export type Direction = 'up' | 'down';

export interface FileName {
  /** The number, without leading zeros. */
  readonly version: string;
  /** As in `001_create_orders`. */
  readonly name: string;
  /** The engine that it is for, if not for all. */
  readonly variant: string | undefined;
  /** A file of code has both directions in it. */
  readonly holds: Direction | 'code';
}

const PATTERN = /^((\d{1,30})(?:[_ -][^.]{1,150})?)((?:\.[^.]+)*)\.(sql|[cm]?[jt]s)$/i;
const NOT_A_MIGRATION = /^\.|~$|\.(?:d\.[cm]?ts|map|md|bak|orig|swp|(?:test|spec)\.\w+)$/i;

/**
 * False for notes, back-ups and shared modules. True for a misnamed migration, so that it is reported and not skipped.
 */
export const isMigrationFile = (file: string): boolean => !NOT_A_MIGRATION.test(file) && /^\d|\.sql$/i.test(file);

export function parseFileName(file: string): FileName {
  const [, name, digits, suffixes = '', extension = ''] = PATTERN.exec(file) ?? [];
  if (!name || !digits) {
    throw invalidMigration(
      `${quoted(file)} is not named like a migration. Call it NNN_name.sql, .ts, .js or .mjs, or move it out of the folder.`,
    );
  }
  const isSql = extension.toLowerCase() === 'sql';
  const known = isSql ? [...VARIANTS, 'up', 'down'] : VARIANTS;
  const tags = suffixes.toLowerCase().split('.').slice(1);
  const variants = tags.filter((tag) => VARIANTS.includes(tag));
  const stray = tags.find((tag) => !known.includes(tag)) ?? variants[1];
  if (stray !== undefined) {
    const hint =
      (!known.includes(stray) && didYouMean(stray, known)) || ` What may follow a dot is ${known.join(', ')}.`;
    throw invalidMigration(`${quoted(file)} cannot have ${quoted(stray)} in its name.${hint}`);
  }
  const direction = tags.includes('down') ? 'down' : 'up';
  return { version: BigInt(digits).toString(), name, variant: variants[0], holds: isSql ? direction : 'code' };
}

export const compareVersions = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : Number(a > b));
