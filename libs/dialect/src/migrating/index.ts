export { dialectOfDump, VARIANTS } from '../engines';
export type { CleanDump, MigrationRules, MigrationStatement, RunnerLock } from '../base/migration-rules';
