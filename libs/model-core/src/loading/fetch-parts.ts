import {
  expr,
  type Expression,
  type Join,
  type Ordering,
  type Query,
  type Select,
  type TableSource,
} from '@tenon/dialect';
import type { StatementContext } from '../conditions/source';
import type { ReadOptions } from '../inputs/read-options';
import type { ModelSession } from '../session/model-session';

/** The rows of one relation, for many owners. */
export interface Part {
  readonly values: readonly Expression[];
  readonly from: TableSource;
  readonly joins: readonly Join[];
  readonly where: Expression;
  readonly orderBy: readonly Ordering[];
  /** The offset and limit to apply to each owner's rows, if any. */
  readonly window:
    { readonly owner: readonly Expression[]; readonly offset: number; readonly limit: number | undefined } | undefined;
  /** Whether these rows can be taken from the cache or a replica, either of which may be behind. */
  readonly accepts: (rows: readonly unknown[][]) => boolean;
}

/** Beyond these the engines' own limits on columns and on joined tables come near. */
const MAX_COLUMNS = 1000;
const MAX_PARTS = 24;

const NULL = expr.raw('NULL');
const RANK = '_rank';

/** The rows of each part, in its order, from one statement. */
export async function fetchParts(
  session: ModelSession,
  context: StatementContext,
  parts: readonly Part[],
  options: ReadOptions,
): Promise<unknown[][][]> {
  const { reads } = context;
  const { dialect } = session.mappings;
  const width = parts.reduce((sum, { values }) => sum + values.length, 0);
  const isSimple = parts.length === 1 && !parts[0]!.window;
  const plan = dialect.compile(isSimple ? simpleSelect(parts[0]!) : unionOf(parts));
  if (
    parts.length > 1 &&
    (width > MAX_COLUMNS || parts.length > MAX_PARTS || plan.bind().length > dialect.capabilities.maxParameters)
  ) {
    const half = parts.length >> 1;
    const first = await fetchParts(session, context, parts.slice(0, half), options);
    return [...first, ...(await fetchParts(session, context, parts.slice(half), options))];
  }

  const split = (rows: readonly unknown[][]): unknown[][][] =>
    isSimple ? [rows as unknown[][]] : splitByPart(parts, rows);
  const accepts = (rows: readonly unknown[][]): boolean => split(rows).every((own, at) => parts[at]!.accepts(own));
  if (reads) return split(await session.cachedRows(plan, options, { reads, accepts }));
  const { primary, timeout, signal } = options;
  const mayLag = session.mayUseReplica(options);
  const { rows } = await session.send(plan, undefined, { primary, timeout, signal });
  return mayLag && !accepts(rows) ? fetchParts(session, context, parts, { ...options, primary: true }) : split(rows);
}

function splitByPart(parts: readonly Part[], rows: readonly unknown[][]): unknown[][][] {
  const byPart = parts.map((): unknown[][] => []);
  for (const row of rows) byPart[Number(row[0])]!.push(row);
  let end = 2;
  return parts.map(({ values }, at) => {
    const start = end;
    end += values.length;
    return byPart[at]!.sort((a, b) => Number(a[1]) - Number(b[1])).map((row) => row.slice(start, end));
  });
}

function simpleSelect({ values, from, joins, where, orderBy }: Part): Select {
  return { kind: 'select', columns: values.map((value) => ({ value })), from, joins, where, orderBy };
}

/**
 * One UNION ALL for all parts. A row has its part's number, its rank in that part, and every part's columns, NULL in
 * all but its own.
 */
function unionOf(parts: readonly Part[]): Query {
  const queries = parts.map((part, at): Select => {
    const select = ranked(part);
    const values = parts.flatMap((other, place) =>
      place === at ? select.columns.slice(1) : other.values.map(() => ({ value: NULL })),
    );
    return { ...select, columns: [{ value: expr.raw(String(at)) }, select.columns[0]!, ...values] };
  });
  return { kind: 'union', all: true, queries: parts.length > 2 ? [typesOf(parts), ...queries] : queries };
}

function ranked(part: Part): Select {
  const { values, orderBy, window } = part;
  const rank: Expression =
    orderBy.length > 0 || window
      ? { kind: 'call', name: 'ROW_NUMBER', args: [], over: { partitionBy: window?.owner, orderBy } }
      : expr.raw('0');
  const columns = [{ value: rank, alias: RANK }, ...values.map((value, at) => ({ value, alias: `_c${at}` }))];
  const select: Select = { ...simpleSelect(part), columns, orderBy: undefined };
  if (!window) return select;
  const { offset, limit } = window;
  const place = expr.column(RANK);
  return {
    kind: 'select',
    columns: columns.map(({ alias }) => ({ value: expr.column(alias) })),
    from: { kind: 'derived', query: select, alias: '_ranked' },
    where: expr.and([
      expr.binary(place, '>', expr.value(offset)),
      limit === undefined ? undefined : expr.binary(place, '<=', expr.value(offset + limit)),
    ]),
  };
}

/**
 * An empty first branch that gives each column its type. PostgreSQL would treat a column that starts with two NULLs as
 * text.
 */
function typesOf(parts: readonly Part[]): Select {
  const [from, ...others] = parts.flatMap((part) => [part.from, ...part.joins.map(({ source }) => source)]);
  const values = [expr.raw('0'), expr.raw('0'), ...parts.flatMap((part) => part.values)];
  return {
    kind: 'select',
    columns: values.map((value) => ({ value })),
    from,
    joins: others.map((source) => ({ type: 'CROSS', source })),
    where: expr.or([]),
  };
}
