export { connect } from './connect';
export { Database } from './database';
export { Result } from './results/result';
export type { FetchMode, Row } from './results/row-shapes';
export * from './schema';
export { schemaHostFor } from './schema/schema-host-for';
export { type BindType, castAll, checkBindType } from './statements/bind-types';
export type { DatabaseHost } from './statements/database-host';
export type { BindTypes, Params } from './statements/sql-writer';
export {
  checkCancellation,
  type FetchOptions,
  type InsertOptions,
  type StatementOptions,
  type WriteOptions,
} from './statements/statement-options';
export type { ExecuteResult } from './statements/statement-sender';
export type { Statements } from './statements';
export { Transaction } from './transaction';
