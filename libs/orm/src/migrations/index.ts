export { performDelegatedTask } from './delegated-task';
export { fleetStatus, type MigrationStatus, type StatusHost } from './fleet-status';
export { type Delegate, migrateFleet, type MigrationOutcome, type MigrationReport } from './migrate-fleet';
export { type FolderSettings, hasMigrations, readMigrations } from './migration-folder';
export type { MigrateOptions, MigrationStatusOptions, RepairOptions } from './migration-options';
export { importMigration, writeMigration } from './new-migration';
export type { OrmMigrations } from './orm-migrations';
export type { MigrationHost, MigrationTask, TaskResult } from './tenant-task';
