import { isDeepStrictEqual } from 'node:util';
import { bare, type CommonTable, expr, type Expression, type Ordering, type Query, type Select } from '@tenon/dialect';
import { invalidQuery, quoted } from '@tenon/errors';
import type { Clauses, CommonQuery, ModelQuery, ModelSelect, ModelUnion, Term } from '../tree/tree';
import { type Names, type Output, queryTable } from './names';
import { checkKeysDiffer, resolveOutputs } from './outputs';
import { resolveSources } from './sources';
import { nodeOf, resolveTerm } from './terms';
import { commonTyping, type Typing } from './typed';
import { wholeNumberOf } from './values';

export interface ResolvedQuery {
  readonly node: Query;
  readonly outputs: readonly Output[];
}

/** What the enclosing statement requires of a query. */
export interface QueryRequirements {
  /** The SQL around it uses the names of its columns. */
  readonly named?: boolean | undefined;
  /** Its columns are looked up by key, so the keys must be distinct. */
  readonly keyed?: boolean | undefined;
  readonly expected?: readonly Typing[] | undefined;
  /** Is called with the columns of a union's first part, before the others are resolved. */
  readonly onFirstPart?: ((outputs: readonly Output[]) => void) | undefined;
}

export function resolveQuery(outer: Names, query: ModelQuery, requirements: QueryRequirements = {}): ResolvedQuery {
  const { resolution } = outer;
  return resolution.within(query, () => {
    const around = outer.inner();
    const tables = query.with?.map((common) => resolution.within(common, () => commonTable(around, common)));
    const { node, outputs } =
      query.kind === 'select' ? select(around.inner(), query, requirements) : union(around, query, requirements);
    if (requirements.keyed) checkKeysDiffer(resolution, outputs, false);
    return { node: { ...node, with: tables, ...page(around, query) }, outputs };
  });
}

/** The same rows from a SELECT that has no clauses of its own. The query must have been resolved as `named`. */
export function asPlainSelect({ resolution }: Names, { node, outputs }: ResolvedQuery): Select {
  const alias = resolution.name();
  const columns = outputs.map(({ column }) => ({ value: expr.column(column, alias), alias: column }));
  return { kind: 'select', columns, from: { kind: 'derived', query: node, alias } };
}

function commonTable(names: Names, { name: given, keys, recursive, query }: CommonQuery): CommonTable {
  if (names.commonTables.has(given)) throw invalidQuery(`Two common tables are called ${quoted(given)}.`);
  // Under the user's name it could hide a model's table.
  const name = names.resolution.name();
  const declare = (outputs: readonly Output[]): void => {
    if (keys && keys.length !== outputs.length)
      throw invalidQuery(`${quoted(given)} names ${keys.length} columns, and its query selects ${outputs.length}.`);
    const columns = outputs.map((output, at) => ({ ...output, key: keys?.[at] ?? output.key }));
    checkKeysDiffer(names.resolution, columns, false);
    names.commonTables.set(given, { name, columns });
  };
  const { node, outputs } = resolveQuery(names, query, { named: true, onFirstPart: recursive ? declare : undefined });
  declare(outputs);
  return { name, query: node, recursive };
}

function select(names: Names, query: ModelSelect, { named, expected }: QueryRequirements): ResolvedQuery {
  const { resolution } = names;
  const { distinct, lock } = query;
  const { from, joins, guards } = resolveSources(names, query);
  const outputs = resolveOutputs(names, query.items, expected);
  const conditions = query.where ? [nodeOf(names, query.where), ...guards] : guards;
  const groups = query.groupBy?.map((term) => sortKey(names.withOutputs({ outputs, outputsFirst: false }), term));
  const having =
    query.having && nodeOf(names.withOutputs({ outputs, outputsFirst: true, groups: groups?.map(bare) }), query.having);
  resolution.locks ||= lock !== undefined;
  if (lock && !resolution.caller.inTransaction) {
    resolution.within(lock, () => {
      throw invalidQuery(
        'A lock lasts until its transaction ends, and there is none here. Read inside db.transaction(fn).',
      );
    });
  }
  const node: Select = {
    kind: 'select',
    distinct,
    columns: outputs.map(({ node: value, column, term, record }) => ({
      value,
      alias: named || term ? column : undefined,
      compared: !record,
    })),
    from,
    joins,
    where: conditions.length > 0 ? expr.and(conditions) : undefined,
    groupBy: groups?.map((group) => byPosition(outputs, group)),
    having,
    orderBy: query.orderBy?.map(({ by, descending, nulls }): Ordering => {
      const key = sortKey(names.withOutputs({ outputs, outputsFirst: true }), by);
      return { by: nulls ? key : byPosition(outputs, key), descending, nulls };
    }),
    lock,
  };
  return { node, outputs };
}

function union(names: Names, query: ModelUnion, { expected, onFirstPart }: QueryRequirements): ResolvedQuery {
  const { resolution } = names;
  const { operator, all } = query;
  const parts: ResolvedQuery[] = [];
  for (const part of query.queries) {
    const first = parts[0]?.outputs;
    const resolved = resolveQuery(names, part, { named: true, expected: expected ?? first });
    resolution.within(part, () => {
      if (part.kind === 'select' && part.lock) throw invalidQuery(`The rows of a ${operator} cannot be locked.`);
      if (first && first.length !== resolved.outputs.length)
        throw invalidQuery(
          `Each part of this ${operator} must select ${first.length} values, and one selects ${resolved.outputs.length}.`,
        );
      if (first && query.byKey && first.some(({ key }, at) => key !== resolved.outputs[at]!.key))
        throw invalidQuery(`Each part of this ${operator} must select ${first.map(({ key }) => key).join(', ')}.`);
    });
    if (parts.push(resolved) === 1) onFirstPart?.(resolved.outputs);
  }
  const sameRecords = parts.every(({ outputs }) =>
    outputs.every(({ record }, at) => record?.mapping === parts[0]!.outputs[at]!.record?.mapping),
  );
  const outputs = parts[0]!.outputs.map(({ key, column, at: place, record }, at): Output => ({
    node: expr.typedColumn(column, undefined, parts[0]!.outputs[at]!.type),
    ...commonTyping(parts.map((part) => part.outputs[at]!)),
    key,
    column,
    at: place,
    record: sameRecords ? record : undefined,
  }));
  const result = names.inner().withOutputs({ outputs, outputsFirst: true });
  result.add(queryTable(Symbol(), undefined, outputs));
  const orderBy = query.orderBy?.map(({ by, descending, nulls }): Ordering => {
    resolution.within(by, () => {
      if (by.kind !== 'number' && (by.kind !== 'name' || by.qualifier !== undefined))
        throw invalidQuery(`A ${operator} is ordered by the names or positions of what it selects.`);
    });
    return { by: sortKey(result, by), descending, nulls };
  });
  const queries = parts.map((part) => {
    const { node } = part;
    const isPlain =
      node.kind === 'select' && !node.with?.length && !node.orderBy?.length && !node.limit && !node.offset;
    return isPlain ? node : asPlainSelect(names, part);
  });
  return { node: { kind: 'union', operator, all, queries, orderBy }, outputs };
}

/** In GROUP BY and ORDER BY, a number is a position among what is selected. */
function sortKey(names: Names, term: Term): Expression {
  if (term.kind !== 'number') return resolveTerm(names, term).node;
  const { outputs } = names.visible!;
  return names.resolution.within(term, () => {
    const output = outputs[Number(term.digits) - 1];
    if (!output) throw invalidQuery(`A number here is a position among what is selected, from 1 to ${outputs.length}.`);
    return output.node;
  });
}

/**
 * Refers to a selected expression by position, since a server cannot tell that two expressions with parameters are
 * equal.
 */
function byPosition(outputs: readonly Output[], node: Expression): Expression {
  const at =
    node.kind === 'column' ? -1 : outputs.findIndex((output) => isDeepStrictEqual(bare(output.node), bare(node)));
  return at < 0 ? node : expr.raw(String(at + 1));
}

function page({ resolution }: Names, { limit, offset }: Clauses): Pick<Query, 'limit' | 'offset'> {
  const count = (term: Term | undefined, subject: string): Expression | undefined =>
    term &&
    resolution.within(term, () => expr.value(wholeNumberOf(resolution, term, subject, Number.MAX_SAFE_INTEGER)));
  return { limit: count(limit, 'limit'), offset: count(offset, 'offset') };
}
