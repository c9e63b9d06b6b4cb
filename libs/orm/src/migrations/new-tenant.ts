import { basename } from 'node:path';
import type { Tenant } from '@tenon/tenancy';
import { type FolderSettings, migrationFilesIn, migrationFolderOf, readMigrations } from './migration-folder';
import { readFleetOptions } from './migration-options';
import { runTaskSteps, type TaskHost } from './tenant-task';

export interface NewTenantHost extends TaskHost {
  readonly settings: FolderSettings;
}

/**
 * Applies every migration to a tenant that is being set up. A project may have no `migrations` folder at all.
 * Returns false if it found none.
 */
export async function migrateNewTenant(host: NewTenantHost, tenant: Tenant): Promise<boolean> {
  const folder = migrationFolderOf(host.settings);
  const files = await migrationFilesIn(folder);
  if (files ? files.length === 0 : basename(folder) === 'migrations') return false;
  const set = await readMigrations(host.settings);
  const { dryRun, restart, lockTimeout, waitTimeout } = readFleetOptions('run', {});
  const task = { action: 'run', dryRun, restart, lockTimeout, waitTimeout, digest: set.digest } as const;
  const steps = runTaskSteps(host, tenant, set, task);
  while (!(await steps.next()).done);
  return true;
}
