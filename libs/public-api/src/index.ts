export { connect } from '@tenon/database';
export type {
  BindType,
  BindTypes,
  Database,
  ExecuteResult,
  FetchMode,
  FetchOptions,
  InsertOptions,
  Params,
  Result,
  Row,
  Schema,
  SchemaOptions,
  StatementOptions,
  Transaction,
  WriteOptions,
} from '@tenon/database';
export type {
  AfterQueryEvent,
  BeforeQueryEvent,
  ConnectionEvent,
  ConnectionOptions,
  ConnectionTarget,
  DatabaseEvents,
  QueryErrorEvent,
  QueryEvent,
  TransactionEvent,
} from '@tenon/db-adapter';
export { sql } from '@tenon/dialect';
export type {
  Check,
  CheckDefinition,
  Column as ColumnDescription,
  ColumnDefinition,
  ColumnType,
  Fragment,
  Index,
  IndexDefinition,
  IsolationLevel,
  Reference,
  ReferenceDefinition,
  SchemaSnapshot,
  Table as TableDescription,
  TableDefinition,
  View,
  ViewDefinition,
} from '@tenon/dialect';
export { type ErrorCode, TenonError, type ValidationIssue } from '@tenon/errors';
export { logSql, Profiler } from '@tenon/profiler';
export type { ProfilerOptions, ProfilingOptions, SqlLogger, SqlLogOptions, StatementProfile } from '@tenon/profiler';
export type { OpenTransaction, TransactionOptions } from '@tenon/transaction-manager';
export { createOrm, Orm } from '@tenon/orm';
export type {
  AddTenantOptions,
  MetadataOptions,
  OrmMetadata,
  OrmOptions,
  OrmTenants,
  RemoveTenantOptions,
  RowSecurityReport,
  ScopeOptions,
  ServerOptions,
} from '@tenon/orm';
export type {
  MigrateOptions,
  MigrationOutcome,
  MigrationReport,
  MigrationStatus,
  MigrationStatusOptions,
  OrmMigrations,
  RepairOptions,
} from '@tenon/orm';
export type { Placement, TenantInfo, TenantLookup, TenantStatus } from '@tenon/tenancy';
export type { Credentials } from '@tenon/db-adapter';
export type { RedisOptions } from '@tenon/metadata-cache';
