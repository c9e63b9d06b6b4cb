export { TenonAdminModule } from './admin-module';
export type { TenonAdminOptions } from './settings/admin-options';
export type * from './api/contract';
export { type RunningAdmin, startAdmin } from './start-admin';
