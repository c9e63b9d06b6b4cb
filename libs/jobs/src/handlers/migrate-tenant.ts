import { type MigrationTask, performDelegatedTask, type TaskResult } from '@tenon/orm';
import type { JobDefinition, TenantJobData } from './job-definition';

/**
 * A migration that fails is the job's result and is not tried again, since somebody has to look at it. The tenant's
 * history makes it safe for another worker to take the job over.
 */
export const migrateTenant: JobDefinition<TenantJobData & { readonly task: MigrationTask }, TaskResult> = {
  attempts: 1,
  run: (host, { tenant, task }) => performDelegatedTask(host, tenant, task),
};
