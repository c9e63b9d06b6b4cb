import { type Check, dialectOf, type Engine, type Index, mentionsColumn, type Reference } from '@tenon/dialect';

export type Key = Index | Reference | Check;

/** Whether an expression in the key uses one of the columns. */
export function computesWith(key: Key, columns: readonly string[], engine: Engine): boolean {
  const texts =
    'expression' in key
      ? [key.expression]
      : 'unique' in key
        ? [key.where, key.exclusion, ...(key.parts ?? []).map(({ expression }) => expression)]
        : [];
  return texts.some((sql) => mentionsAny(sql, columns, engine));
}

export function uses(key: Key, columns: readonly string[], engine: Engine): boolean {
  const listed = [...('columns' in key ? key.columns : []), ...(('include' in key && key.include) || [])];
  return listed.some((column) => columns.includes(column)) || computesWith(key, columns, engine);
}

export const mentionsAny = (sql: string | undefined, names: readonly string[], engine: Engine): boolean =>
  sql !== undefined && names.some((name) => mentionsColumn(sql, name, dialectOf(engine).schemaRules.lexicon));

export const namesOf = (items: readonly { readonly name: string }[]): string[] => items.map(({ name }) => name);

/** Sorts the items so that each comes after those that it needs. */
export function inDependencyOrder<T>(items: readonly T[], needs: (item: T, other: T) => boolean): T[] {
  const seen = new Set<T>();
  const order: T[] = [];
  const visit = (item: T): void => {
    if (seen.has(item)) return;
    seen.add(item);
    items.filter((other) => !seen.has(other) && needs(item, other)).forEach(visit);
    order.push(item);
  };
  items.forEach(visit);
  return order;
}
