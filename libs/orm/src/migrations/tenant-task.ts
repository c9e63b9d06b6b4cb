import { existsSync } from 'node:fs';
import { messageOf, TenonError, warn } from '@tenon/errors';
import { type MigrationSet, Migrator } from '@tenon/migrations';
import { type Scopes, Tenant } from '@tenon/tenancy';
import type { DatabaseProvider, TenantFinder } from '../fleet/tenant-access';
import { isSecured } from '../row-security/row-security';
import type { TenantSchemas } from '../schemas/tenant-schemas';
import type { FolderSettings } from './migration-folder';
import type { Action, FleetSettings } from './migration-options';

/** What migrating one given tenant needs. */
export interface TaskHost extends DatabaseProvider {
  readonly scopes: Pick<Scopes, 'runFresh'>;
  readonly schemas: Pick<TenantSchemas, 'refresh' | 'cache'>;
}

/** The same, plus finding the tenants and the folder of migrations. */
export interface MigrationHost extends TaskHost, TenantFinder {
  readonly settings: FolderSettings;
}

/** What to do to a tenant. It travels to workers as JSON. */
export interface MigrationTask extends Pick<FleetSettings, 'dryRun' | 'restart' | 'lockTimeout' | 'waitTimeout'> {
  readonly action: Action;
  /** The version to end at. */
  readonly to?: string | undefined;
  /** The digest of the migrations that the task was planned with. */
  readonly digest: string;
}

export interface TaskResult {
  /** The migrations that were dealt with, before the failure if there was one. */
  readonly done: readonly string[];
  /** As `CODE: message`. */
  readonly error: string | null;
}

export const describeError = (error: unknown): string =>
  error instanceof TenonError ? `${error.code}: ${error.message}` : messageOf(error);

export function migratorFor(
  provider: DatabaseProvider,
  tenant: Tenant,
  set: MigrationSet,
  limits: Pick<MigrationTask, 'dryRun' | 'lockTimeout' | 'waitTimeout'>,
): Migrator {
  const options = {
    ...limits,
    namespace: tenant.route.namespace,
    isNew: hasNoFile(tenant),
    rowSecurity: isSecured(tenant),
  };
  return new Migrator(provider.databaseOf(tenant.shared ? forAllTenants(tenant) : tenant), set, options);
}

/**
 * Shared tables are migrated with no current tenant. Otherwise a row inserted without a tenant would silently go to the
 * tenant that represents the others.
 */
const forAllTenants = ({ route, info }: Tenant): Tenant =>
  new Tenant({ ...route, securedTenant: undefined, confirm: undefined, screen: undefined }, info);

/**
 * Yields each migration's name once it is done. Afterwards, even on failure, it publishes the schema to every process.
 */
export async function* runTaskSteps(
  host: TaskHost,
  tenant: Tenant,
  set: MigrationSet,
  task: MigrationTask,
): AsyncGenerator<string, void> {
  const migrator = migratorFor(host, tenant, set, task);
  if (task.action === 'repair') return yield* migrator.repair(task.restart);
  if (task.action === 'baseline') return yield* migrator.baseline(task.to);
  let failed = true;
  try {
    yield* task.action === 'run' ? migrator.up(task.to) : migrator.down(task.to!);
    failed = false;
  } finally {
    // Also when there was nothing to do: the last run may have been killed between its commit and this.
    if (!task.dryRun && !hasNoFile(tenant)) await publishSchema(host, tenant, failed);
  }
}

/** Never rejects. It runs outside the caller's scope and transaction. */
export async function performTask(
  host: TaskHost,
  tenant: Tenant,
  set: MigrationSet,
  task: MigrationTask,
): Promise<TaskResult> {
  const done: string[] = [];
  try {
    await host.scopes.runFresh(undefined, async () => {
      for await (const name of runTaskSteps(host, tenant, set, task)) done.push(name);
    });
    return { done, error: null };
  } catch (error) {
    return { done, error: describeError(error) };
  }
}

async function publishSchema({ schemas }: TaskHost, tenant: Tenant, quietly: boolean): Promise<void> {
  await schemas.refresh(tenant).catch(async (error: unknown) => {
    await schemas.cache.invalidate(tenant.location);
    if (!quietly) warn('A migrated schema could not be read into the cache', error);
  });
}

function hasNoFile({ route: { server }, location }: Tenant): boolean {
  return server.adapter.embedded && !server.keepsDataInMemory && !existsSync(location);
}
