import { invalidConfig, quoted, warn } from '@tenon/errors';
import { type Registry, Tenant } from '@tenon/tenancy';
import { type TenantStorage, storageOf } from '../fleet/tenant-storage';
import { migrationFolderOf } from '../migrations/migration-folder';
import { migrateNewTenant } from '../migrations/new-tenant';
import type { TaskHost } from '../migrations/tenant-task';
import type { OrmSettings } from '../options/read-orm-options';
import type { PlaceWatch } from './place-watch';
import type { TenantChanges } from './tenant-changes';

export interface AddTenantHost extends TaskHost {
  readonly settings: Pick<OrmSettings, 'migrations' | 'credentials'>;
  readonly places: Pick<PlaceWatch, 'notice'>;
  readonly tenantChanges: Pick<TenantChanges, 'release'>;
}

export interface AddTenantOptions {
  /** Makes the database or schema if it is missing, which is the default. With `false` it must be there. */
  create?: boolean;
  /** Applies the migrations, which is the default. `false` is for a database that is to get a baseline instead. */
  migrate?: boolean;
}

/** Sets a tenant up. If any step fails, what this call made is removed again, so that it can simply be repeated. */
export async function addTenant(
  host: AddTenantHost,
  registry: Registry,
  tenant: Tenant,
  options: AddTenantOptions,
): Promise<void> {
  const { id, status } = tenant.info!;
  const claim = await registry.claim(tenant.info!);
  // Otherwise its first request would drop the schema that this call is about to cache.
  host.places.notice(new Tenant(tenant.route, tenant.info, claim));
  const made: TenantStorage[] = [];
  try {
    await createMissing(host, tenant, options, made);
    await prepare(host, tenant, options);
    if (await registry.setStatus(id, status, claim)) return;
    throw invalidConfig(`Another call added or removed tenant ${quoted(id)} while this one was setting it up.`);
  } catch (error) {
    await undoAdd(host, registry, tenant, claim, made).catch((cause: unknown) =>
      warn(`Tenant ${quoted(id)} stays half set up until it is added again or removed`, cause),
    );
    throw error;
  }
}

/** Migrates the new tenant and caches its schema. */
async function prepare(host: AddTenantHost, tenant: Tenant, { migrate = true }: AddTenantOptions): Promise<void> {
  const foundNone = migrate && !(await migrateNewTenant(host, tenant));
  const { snapshot } = await host.schemas.refresh(tenant);
  if (!foundNone || snapshot.tables.length > 0) return;
  warn(
    `Tenant ${quoted(tenant.id!)} has no tables`,
    `no migration was found in ${migrationFolderOf(host.settings)}. Check the option migrations, or add it with migrate: false.`,
  );
}

async function createMissing(
  host: AddTenantHost,
  tenant: Tenant,
  { create = true }: AddTenantOptions,
  made: TenantStorage[],
): Promise<void> {
  const info = tenant.info!;
  const { dialect, adapter } = tenant.route.server;
  if (!create && !dialect.provisioning && !adapter.embedded) return;
  for (const storage of storageOf(host, tenant)) {
    if (await storage.exists()) continue;
    if (!create) {
      throw invalidConfig(
        `The ${storage.kind} ${quoted(storage.name)} of tenant ${quoted(info.id)} does not exist. Create it, or let Tenon.`,
      );
    }
    const isItsOwn = !info.shared && (info.schema === undefined || storage.kind === 'schema');
    const owner = isItsOwn ? (await host.settings.credentials?.(info))?.username : undefined;
    if (await storage.create(owner)) made.push(storage);
  }
}

async function undoAdd(
  host: AddTenantHost,
  registry: Registry,
  tenant: Tenant,
  claim: string,
  made: readonly TenantStorage[],
): Promise<void> {
  const info = tenant.info!;
  if (!(await registry.holds(info.id, claim))) return;
  for (const storage of made.toReversed()) {
    // Another tenant may have moved in meanwhile.
    if ((await registry.neighbours(info, storage.kind)).length > 0) break;
    await host.tenantChanges.release(tenant);
    await storage.drop();
    await host.schemas.cache.invalidate(tenant.location);
  }
  await registry.remove(info.id, claim);
}
