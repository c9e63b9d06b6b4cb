export type { Capabilities } from './base/capabilities';
export type { CatalogReader, Surroundings } from './base/catalog';
export type { Ddl, DdlContext, DdlPlan } from './base/ddl';
export {
  Dialect,
  type DialectOptions,
  type IsolationLevel,
  type ServerInfo,
  type TransactionMode,
} from './base/dialect';
export { SqlCompiler } from './base/sql-compiler';
export type {
  PlaceSql,
  PolicyBypass,
  PolicyExemption,
  RestrictedTable,
  RowSecurity,
  SharedTable,
} from './base/tenant-sql';
export * from './explaining';
export * from './migrating';
export { MysqlDialect } from './mysql/mysql-dialect';
export { mysqlValueType } from './mysql/syntax/mysql-types';
export { PostgresDialect } from './postgres/postgres-dialect';
export { postgresValueType } from './postgres/syntax/postgres-types';
export * from './schema';
export { sameList } from './schema/descriptions';
export { LEXICONS } from './schema/engine-lexicons';
export { claimName, looksGenerated, type NameSuffix } from './schema/generated-names';
export type {
  Check,
  Column,
  Engine,
  Index,
  Reference,
  SchemaSnapshot,
  Table,
  TableOptions,
  ValueType,
  View,
} from './schema/schema-model';
export type { TableChange } from './schema/specs';
export { CanonicalForm } from './snapshot/canonical-form';
export type { CompiledSql } from './sql/compiled-sql';
export type { CustomFunction, FunctionOptions, FunctionRenderer } from './sql/custom-function';
export { bare, expr } from './sql/expressions';
export { Fragment, type FragmentPart, sql } from './sql/fragment';
export * from './sql/nodes';
export { type TextEquality, textEquality } from './sql/text-equality';
export { SqliteDialect } from './sqlite/sqlite-dialect';
export { SQLITE_TIME_FUNCTIONS } from './sqlite/stored-times';
export { sqliteValueType } from './sqlite/syntax/sqlite-types';
export type { Lexicon } from './text/lexicon';
export { mentions } from './text/mentions';
export { parseTemplate, type Placeholder, type Template } from './text/placeholders';
export { codeOf, scan } from './text/scanner';
export { shapeOf, type SqlShape } from './text/shape';
export { type Effects, effectsOf, isPlainRead } from './text/statement-effects';
export { mentionsColumn } from './text/tokens';
