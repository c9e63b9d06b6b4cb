export type { QueryOptions } from './builder-types';
export { castType } from './cast-types';
export type { Expr } from './expr';
export { QUERY_KEYS, type QueryBuilder } from './query-builder';
export { runStatement, type SqlText } from './run';
export type * as tree from './tree';
