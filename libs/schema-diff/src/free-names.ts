import { claimName, type Ddl, type NameSuffix, type Table } from '@tenon/dialect';
import type { Key } from './keys';

type Kind = Ddl['schemaWideNames'][number];

const LISTS = { index: 'indexes', reference: 'references', check: 'checks' } as const;
const SUFFIXES: Record<Kind, NameSuffix> = { index: 'idx', reference: 'fkey', check: 'check' };

/**
 * Finds free names for new keys. Generated names are ignored when comparing, so an old key that stays may hold the
 * name.
 */
export class FreeNames {
  readonly #taken = new Map<string, Set<string>>();

  constructor(
    private readonly schemaWide: readonly Kind[],
    tables: readonly Table[],
    going: ReadonlySet<Key>,
  ) {
    for (const table of tables) {
      for (const kind of Object.keys(LISTS) as Kind[]) {
        for (const key of table[LISTS[kind]])
          if (!going.has(key)) this.#scope(kind, table.name).add(key.name.toLowerCase());
      }
    }
  }

  /** Returns the keys, renaming any whose name is already taken. */
  claim<T extends Key>(kind: Kind, table: string, keys: readonly T[]): T[] {
    const taken = this.#scope(kind, table);
    return keys.map((key) => {
      if (taken.has(key.name.toLowerCase())) return { ...key, name: claimName([table], SUFFIXES[kind], taken) };
      taken.add(key.name.toLowerCase());
      return key;
    });
  }

  #scope(kind: Kind, table: string): Set<string> {
    const scope = this.schemaWide.includes(kind) ? kind : `${kind} ${table}`;
    return this.#taken.get(scope) ?? this.#taken.set(scope, new Set()).get(scope)!;
  }
}
