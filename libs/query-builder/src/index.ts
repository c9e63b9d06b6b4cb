export type { Condition, Ordering, QueryOptions, Starting, Subquery } from './building/builder-types';
export type { Expr } from './building/expr';
export type { Aggregate, Choice, Expressions, WindowOptions } from './building/expressions';
export type { Sort } from './tree/operands';
export { QUERY_KEYS, QueryBuilder, startQuery } from './building/query-builder';
export { runStatement, type SqlText } from './running/run';
export { castType } from './tree/cast-types';
export type * as tree from './tree/tree';
