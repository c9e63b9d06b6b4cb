import { invalidConfig, TenonError } from '@tenon/errors';
import { migrationFolderOf, readMigrations } from './migration-folder';
import { type MigrationHost, type MigrationTask, performTask, type TaskResult } from './tenant-task';

/** Does a task that another process has planned, provided that both have the same migrations. */
export async function performDelegatedTask(
  host: MigrationHost,
  id: string | undefined,
  task: MigrationTask,
): Promise<TaskResult> {
  if (host.directory && id === undefined) throw new TenonError('NO_TENANT', 'The job names no tenant.');
  const set = await readMigrations(host.settings, task.digest);
  if (set.digest !== task.digest) {
    throw invalidConfig(
      `The worker's migrations in ${migrationFolderOf(host.settings)} are not those of the command. Deploy the same files to both.`,
    );
  }
  const [tenant] = await host.tenants(id);
  return performTask(host, tenant!, set, task);
}
