import type { SetOperator } from '@tenon/dialect';
import type { ModelQuery, ModelUnion } from '../tree/tree';

/** The keys of a query's rows, where they can be told without a schema. */
function keysOf(query: ModelQuery): string[] | undefined {
  if (query.kind === 'union') return keysOf(query.queries[0]!);
  const keys = query.items.flatMap((item) => (item.kind === 'all' ? [] : item.key!));
  return keys.length > 0 ? keys : query.from?.kind === 'derived' ? keysOf(query.from.query) : undefined;
}

/** SQL matches the columns of two queries by position, and the builder by key. */
export function combine(operator: SetOperator, all: boolean, first: ModelQuery, second: ModelQuery): ModelUnion {
  const [wanted, found] = [keysOf(first), keysOf(second)];
  const canAlign =
    second.kind === 'select' && wanted && found?.length === wanted.length && wanted.every((key) => found.includes(key));
  if (!canAlign) return { kind: 'union', operator, all, queries: [first, second], byKey: true };
  const items = wanted.map(
    (key) =>
      second.items.find((item) => item.kind !== 'all' && item.key === key) ??
      ({ kind: 'term', key, term: { kind: 'name', qualifier: second.from!.alias, name: key } } as const),
  );
  return { kind: 'union', operator, all, queries: [first, { ...second, items }], byKey: true };
}
