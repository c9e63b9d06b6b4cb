export { isMigrationFile, parseFileName } from './files/file-name';
export { importDump } from './files/import-dump';
export type { MigrationFile } from './files/migration';
export { MigrationSet } from './files/migration-set';
export { type Halt, rollOut } from './fleet/roll-out';
export type { Standing, UnfinishedMigration } from './history/history-status';
export { invalidMigration } from './migration-errors';
export { Migrator } from './running/migrator';
