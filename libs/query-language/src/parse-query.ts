import type { SetOperator } from '@tenon/dialect';
import type { tree } from '@tenon/query-builder';
import type { Cursor } from './cursor';
import { parseTerm } from './parse-term';

type Query = tree.ModelQuery;

export const seesQuery = (cursor: Cursor): boolean => cursor.sees('SELECT', 'WITH');

export function parseQuery(cursor: Cursor): Query {
  const { at } = cursor;
  const tables = cursor.accept('WITH') && commonTables(cursor);
  const body = combination(cursor, ['UNION', 'EXCEPT'], () => combination(cursor, ['INTERSECT'], () => part(cursor)));
  const clauses = { with: tables, orderBy: parseOrderBy(cursor), ...page(cursor) };
  const lock = parseLock(cursor);
  const given = Object.entries(clauses).filter(([, clause]) => clause !== undefined);
  if (lock && body.kind === 'union') cursor.fail(`The rows of a ${body.operator} cannot be locked.`, lock.at);
  if (given.length > 0 && (body.with ?? body.orderBy ?? body.limit ?? body.offset)) {
    const from: tree.Origin = { kind: 'derived', query: body, alias: Symbol() };
    return { kind: 'select', items: [{ kind: 'all' }], from, joins: [], ...clauses, lock, at };
  }
  return { ...body, ...Object.fromEntries(given), ...(lock && { lock }) };
}

function commonTables(cursor: Cursor): tree.CommonQuery[] {
  const recursive = cursor.accept('RECURSIVE') !== undefined;
  return cursor.list(() => {
    const { at } = cursor;
    const name = cursor.anyName('the name of a common table');
    const keys = cursor.sees('(') ? cursor.enclosed(() => cursor.list(() => cursor.anyName('a name'))) : undefined;
    cursor.expect('AS');
    return { name, keys, recursive, query: cursor.enclosed(() => parseQuery(cursor)), at };
  });
}

/** Repeats of one operator make one flat union. When the operator changes, all that came before is its first part. */
function combination(cursor: Cursor, operators: readonly SetOperator[], operand: () => Query): Query {
  return cursor.chain(() => {
    let left = operand();
    let run: (tree.ModelUnion & { queries: Query[] }) | undefined;
    for (let operator; (operator = cursor.accept(...operators));) {
      const all = (operator === 'UNION' ? cursor.accept('ALL', 'DISTINCT') : cursor.accept('DISTINCT')) === 'ALL';
      if (run?.operator !== operator || run.all !== all) {
        cursor.deepen();
        left = run = { kind: 'union', operator, all, queries: [left], at: left.at };
      }
      run.queries.push(operand());
    }
    return left;
  });
}

function part(cursor: Cursor): Query {
  if (cursor.sees('(')) return cursor.enclosed(() => parseQuery(cursor));
  const { at } = cursor;
  cursor.expect('SELECT');
  const distinct = cursor.accept('DISTINCT', 'ALL') === 'DISTINCT';
  const items = cursor.list(() => item(cursor));
  const from = cursor.accept('FROM') && origin(cursor);
  return {
    kind: 'select',
    distinct,
    items,
    from,
    joins: from ? joins(cursor) : [],
    where: cursor.accept('WHERE') && parseTerm(cursor),
    groupBy: cursor.accept('GROUP') && cursor.expect('BY') && cursor.list(() => parseTerm(cursor)),
    having: cursor.accept('HAVING') && parseTerm(cursor),
    at,
  };
}

function item(cursor: Cursor): tree.Item {
  const { at } = cursor;
  if (cursor.accept('*')) return { kind: 'all', at };
  if (cursor.peek(1).mark !== '.' || cursor.peek(2).mark !== '*')
    return { kind: 'term', term: parseTerm(cursor), key: cursor.alias(), at };
  const qualifier = cursor.anyName('an alias');
  cursor.expect('.');
  cursor.expect('*');
  return { kind: 'all', qualifier, at };
}

function origin(cursor: Cursor): tree.Origin {
  const { at } = cursor;
  if (cursor.sees('('))
    return { kind: 'derived', query: cursor.enclosed(() => parseQuery(cursor)), alias: cursor.alias() ?? Symbol(), at };
  const first = cursor.anyName('a model');
  if (!cursor.accept('.')) return { kind: 'named', name: first, alias: cursor.alias() ?? first, at };
  const name = cursor.anyName('a relation');
  return { kind: 'relation', owner: first, name, alias: cursor.alias() ?? name, at };
}

function joins(cursor: Cursor): tree.ModelJoin[] {
  const found: tree.ModelJoin[] = [];
  for (let type; (type = joinType(cursor));) {
    const joined = origin(cursor);
    if (cursor.sees('USING')) cursor.fail('USING is not part of the language. Join a relation, or say ON what.');
    if (type === 'CROSS' && cursor.sees('ON')) cursor.fail('A cross join has no ON. Write JOIN.');
    found.push({ type, origin: joined, on: cursor.accept('ON') && parseTerm(cursor) });
  }
  return found;
}

function joinType(cursor: Cursor): tree.ModelJoin['type'] | undefined {
  if (cursor.accept(',')) return 'CROSS';
  if (cursor.accept('JOIN')) return 'INNER';
  if (cursor.sees('FULL'))
    cursor.fail('Not every engine has FULL JOIN. Take the UNION of a LEFT JOIN and a RIGHT JOIN.');
  const type = cursor.accept('INNER', 'LEFT', 'RIGHT', 'CROSS');
  if (type === 'LEFT' || type === 'RIGHT') cursor.accept('OUTER');
  if (type) cursor.expect('JOIN');
  return type;
}

export function parseOrderBy(cursor: Cursor): tree.Order[] | undefined {
  if (!cursor.accept('ORDER')) return undefined;
  cursor.expect('BY');
  return cursor.list(() => ({
    by: parseTerm(cursor),
    descending: cursor.accept('ASC', 'DESC') === 'DESC',
    nulls: cursor.accept('NULLS') && (cursor.expect('FIRST', 'LAST') === 'FIRST' ? 'first' : 'last'),
  }));
}

function page(cursor: Cursor): Pick<Query, 'limit' | 'offset'> {
  const limit = cursor.accept('LIMIT') && parseTerm(cursor);
  if (limit && cursor.accept(',')) return { offset: limit, limit: parseTerm(cursor) };
  const offset = cursor.accept('OFFSET') && parseTerm(cursor);
  return { offset, limit: limit ?? (offset && cursor.accept('LIMIT') && parseTerm(cursor)) };
}

function parseLock(cursor: Cursor): tree.ModelSelect['lock'] {
  const { at } = cursor;
  if (!cursor.accept('FOR')) return undefined;
  const mode = cursor.expect('UPDATE', 'SHARE') === 'UPDATE' ? 'update' : 'share';
  if (cursor.accept('SKIP') && cursor.expect('LOCKED')) return { mode, wait: 'skipLocked', at };
  return { mode, wait: cursor.accept('NOWAIT') && 'noWait', at };
}
