export { Adapter, MysqlAdapter, PostgresAdapter, SqliteAdapter } from '@tenon/db-adapter';
export type {
  Batch,
  Borrower,
  Connection,
  Cursor,
  Failure,
  Reply,
  Request,
  ResultColumn,
  Settings,
} from '@tenon/db-adapter';
export { Dialect, type Effects, MysqlDialect, PostgresDialect, SqliteDialect } from '@tenon/dialect';
export type {
  Capabilities,
  DialectOptions,
  Lexicon,
  Parameter,
  ServerInfo,
  TransactionMode,
  ValueType,
} from '@tenon/dialect';
export { MetadataStore } from '@tenon/metadata-cache';
export { MetadataStrategy } from '@tenon/model-mapping';
