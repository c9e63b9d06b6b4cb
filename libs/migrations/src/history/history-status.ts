import type { Dialect } from '@tenon/dialect';
import type { MigrationSet } from '../files/migration-set';
import type { Entry } from './history';

/** A migration that was begun and has not ended well. */
export interface UnfinishedMigration {
  readonly name: string;
  readonly direction: 'up' | 'down';
  /** Some of it has taken effect, and the next run goes on from there. */
  readonly partial: boolean;
  /** `null` while it runs, or if its run was killed. */
  readonly error: string | null;
}

/** A tenant's history compared with the folder. The lists hold names, oldest first. */
export interface Standing {
  readonly applied: readonly string[];
  readonly pending: readonly string[];
  /** Applied, and changed since. */
  readonly edited: readonly string[];
  /** Applied, and not in the folder. */
  readonly unknown: readonly string[];
  readonly unfinished: UnfinishedMigration | null;
}

export function historyStatusOf(entries: readonly Entry[], set: MigrationSet, dialect: Dialect): Standing {
  const applied = new Map(entries.filter(({ state }) => state !== 'applying').map((entry) => [entry.version, entry]));
  const inFolder = new Set(set.all.map(({ version }) => version));
  const names = (list: Iterable<{ readonly name: string }>): string[] => [...list].map(({ name }) => name);
  const open = entries.find(
    ({ state, progress, version }) => state !== 'applied' && (progress !== null || inFolder.has(version)),
  );
  return {
    applied: names(applied.values()),
    pending: names(set.all.filter(({ version }) => !applied.has(version))),
    edited: names(
      set.all.filter(
        (each) => applied.has(each.version) && applied.get(each.version)!.checksum !== each.checksum(dialect),
      ),
    ),
    unknown: names([...applied.values()].filter(({ version }) => !inFolder.has(version))),
    unfinished: open
      ? {
          name: open.name,
          direction: open.state === 'applying' ? 'up' : 'down',
          partial: open.progress !== null,
          error: open.error,
        }
      : null,
  };
}
