import {
  claimName,
  type Column,
  type NamedTypeDdl,
  sameList,
  type SchemaSnapshot,
  type Surroundings,
  type Table,
  type ValueType,
} from '@tenon/dialect';
import type { Pair } from './compare-schemas';

export interface TypeWork {
  /** Statements to run before the rest of the diff, and after it. */
  readonly first: readonly string[];
  readonly last: readonly string[];
  /** The old schema and its types, as they are after `first`. */
  readonly tables: readonly Table[];
  readonly types: Surroundings['types'];
}

/**
 * Plans the changes to enums and domains that keep their names. An enum that only gains members is altered in place.
 * Any other type is renamed, so that its columns can move to a new type under the old name, and is then dropped.
 */
export function typeWork(
  { from, to }: Pair<SchemaSnapshot>,
  ddl: NamedTypeDdl | undefined,
  known: Surroundings['types'],
): TypeWork {
  if (!ddl) return { first: [], last: [], tables: from.tables, types: known };
  const [first, last]: [string[], string[]] = [[], []];
  const types = new Map(known);
  const replaced = new Map<string, Partial<ValueType>>();
  const [before, after] = [namedIn(from), namedIn(to)];
  for (const name of new Set(after.map(({ nativeType }) => nativeType!))) {
    const [wanted, ...others] = after.filter(({ nativeType }) => nativeType === name);
    const old = before.find(({ nativeType }) => nativeType === name) ?? { values: known.get(name) ?? undefined };
    // A column whose change was left out because it can lose data still needs the type's old definition.
    const isAgreed = others.every((other) => meaningOf(other) === meaningOf(wanted!));
    const isUnusedDomain = !old.values && !('domain' in old);
    if (!known.has(name) || isUnusedDomain || !isAgreed || meaningOf(old) === meaningOf(wanted!)) continue;
    const { values } = wanted!;
    if (!wanted!.domain && !('domain' in old) && onlyGains(old.values!, values!, to)) {
      first.push(...additions(name, old.values!, values!, ddl));
      types.set(name, values!);
      replaced.set(name, { values });
    } else {
      const aside = claimName([name.replace(/\W/g, '').toLowerCase(), 'old'], 'part', new Set(types.keys()));
      first.push(ddl.rename(name, aside));
      last.push(ddl.drop(aside));
      types.set(aside, null).delete(name);
      replaced.set(name, { nativeType: aside });
    }
  }
  const moved = (column: Column): Column => {
    const change = replaced.get((column.element ?? column).nativeType!);
    if (!change || !column.element) return { ...column, ...change };
    const element = { ...column.element, ...change };
    return { ...column, element, nativeType: `${element.nativeType}[]` };
  };
  const tables = from.tables.map((table) => ({ ...table, columns: table.columns.map(moved) }));
  return { first, last, tables, types };
}

function namedIn({ tables }: SchemaSnapshot): ValueType[] {
  const all = tables.flatMap(({ columns }) => columns.map((column) => column.element ?? column));
  return all.filter(({ values, domain }) => values ?? domain);
}

const meaningOf = ({ values, domain }: Partial<ValueType>): string => JSON.stringify([values, domain]);

/**
 * Whether the enum only gains members, and the schema uses none of the new ones. A member cannot be used in the
 * transaction that adds it.
 */
function onlyGains(old: readonly string[], wanted: readonly string[], { tables, views }: SchemaSnapshot): boolean {
  const sql = JSON.stringify([tables, views], (key, value: unknown) => (key === 'values' ? undefined : value));
  const isUsed = (member: string): boolean => /\W/.test(member) || new RegExp(`['"{,]${member}['"},]`).test(sql);
  const kept = wanted.filter((member) => old.includes(member));
  return sameList(kept, old) && !wanted.some((member) => !old.includes(member) && isUsed(member));
}

function additions(name: string, old: readonly string[], wanted: readonly string[], ddl: NamedTypeDdl): string[] {
  return wanted.flatMap((member, at) => {
    const next = wanted.slice(at).find((each) => old.includes(each));
    return next === member ? [] : ddl.addMember(name, member, next);
  });
}
