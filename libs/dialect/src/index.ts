export type { Capabilities } from './capabilities';
export { Dialect, type DialectOptions, type IsolationLevel, type ServerInfo, type TransactionMode } from './dialect';
export * from './diff';
export * from './explaining';
export * from './migrating';
export { MysqlDialect } from './mysql/mysql-dialect';
export { PostgresDialect } from './postgres/postgres-dialect';
export * from './schema';
export type { CompiledSql } from './sql/compiled-sql';
export type { CustomFunction, FunctionOptions, FunctionRenderer } from './sql/custom-function';
export { bare, expr } from './sql/expressions';
export { Fragment, type FragmentPart, sql } from './sql/fragment';
export * from './sql/nodes';
export { SqlCompiler } from './sql/sql-compiler';
export { type TextEquality, textEquality } from './sql/text-equality';
export { SqliteDialect } from './sqlite/sqlite-dialect';
export { sqliteValueType } from './sqlite/sqlite-types';
export { SQLITE_TIME_FUNCTIONS } from './sqlite/stored-times';
export type {
  PlaceSql,
  PolicyBypass,
  PolicyExemption,
  RestrictedTable,
  RowSecurity,
  SharedTable,
} from './tenancy/tenant-sql';
export type { Lexicon } from './text/lexicon';
export { mentions } from './text/mentions';
export { parseTemplate, type Placeholder, type Template } from './text/placeholders';
export { codeOf, scan } from './text/scanner';
export { shapeOf, type SqlShape } from './text/shape';
export { type Effects, effectsOf, isPlainRead } from './text/statement-effects';
