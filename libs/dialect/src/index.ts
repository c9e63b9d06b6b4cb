export type { Capabilities } from './base/capabilities';
export type { Catalog, CatalogReader, CatalogScope, Relation, Surroundings } from './base/catalog';
export { Ddl, type DdlContext, type DdlPlan, type NamedTypeDdl } from './base/ddl';
export {
  Dialect,
  type DialectOptions,
  type IsolationLevel,
  type ServerInfo,
  type TransactionMode,
} from './base/dialect';
export type { EngineTraits } from './base/engine-traits';
export type { Explainer } from './base/explainer';
export type { CleanDump, MigrationRules, MigrationStatement, RunnerLock } from './base/migration-rules';
export type { SchemaRules } from './base/schema-rules';
export { SqlCompiler } from './base/sql-compiler';
export type {
  PlaceSql,
  PolicyBypass,
  PolicyExemption,
  RestrictedTable,
  RowSecurity,
  SharedTable,
} from './base/tenant-sql';
export { textEquality } from './column-equality';
export type * from './definitions/definitions';
export { readTable, readView } from './definitions/read-table';
export { TableEditor } from './definitions/table-editor';
export { dialectOf, dialectOfDump, ENGINES, explainerOf, VARIANTS } from './engines';
export { MysqlDialect } from './mysql/mysql-dialect';
export { mysqlValueType } from './mysql/syntax/mysql-types';
export { PostgresDialect } from './postgres/postgres-dialect';
export { postgresValueType } from './postgres/syntax/postgres-types';
export { sameList } from './schema/descriptions';
export { claimName, looksGenerated, type NameSuffix } from './schema/generated-names';
export * from './schema/schema-model';
export type * from './schema/specs';
export { CanonicalForm } from './snapshot/canonical-form';
export { snapshotOf } from './snapshot/snapshot';
export type { CompiledSql } from './sql/compiled-sql';
export type { CustomFunction, FunctionOptions, FunctionRenderer } from './sql/custom-function';
export { bare, expr } from './sql/expressions';
export { Fragment, type FragmentPart, sql } from './sql/fragment';
export * from './sql/nodes';
export { SqliteDialect } from './sqlite/sqlite-dialect';
export { SQLITE_TIME_FUNCTIONS } from './sqlite/stored-times';
export { sqliteValueType } from './sqlite/syntax/sqlite-types';
export type { Lexicon } from './text/lexicon';
export { mentions } from './text/mentions';
export { parseTemplate, type Placeholder, type Template } from './text/placeholders';
export { codeOf, scan } from './text/scanner';
export { shapeOf, type SqlShape } from './text/shape';
export { type Effects, effectsOf, isPlainRead } from './text/statement-effects';
export type { TextEquality } from './text/text-equality';
export { mentionsColumn } from './text/tokens';
