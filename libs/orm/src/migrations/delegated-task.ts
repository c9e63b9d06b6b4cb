import { invalidConfig, TenonError } from '@tenon/errors';
import type { Kernel } from '../kernel';
import { migrationFolderOf, readMigrations } from './migration-folder';
import { type MigrationTask, performTask, type TaskResult } from './tenant-task';

/** Does a task that another process has planned, provided that both have the same migrations. */
export async function performDelegatedTask(
  kernel: Kernel,
  id: string | undefined,
  task: MigrationTask,
): Promise<TaskResult> {
  if (kernel.directory && id === undefined) throw new TenonError('NO_TENANT', 'The job names no tenant.');
  const set = await readMigrations(kernel, task.digest);
  if (set.digest !== task.digest) {
    throw invalidConfig(
      `The worker's migrations in ${migrationFolderOf(kernel)} are not those of the command. Deploy the same files to both.`,
    );
  }
  const [tenant] = await kernel.tenants(id);
  return performTask(kernel, tenant!, set, task);
}
