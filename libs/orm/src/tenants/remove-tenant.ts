import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from '@tenon/db-adapter';
import { invalidConfig, quoted } from '@tenon/errors';
import {
  readPlacement,
  type Registry,
  REVOCATION_MS,
  type Tenant,
  type TenantInfo,
  unknownTenant,
} from '@tenon/tenancy';
import type { TenantSchemas } from '../schemas/tenant-schemas';
import { type DropHost, planDrop } from './drop-data';
import type { TenantChanges } from './tenant-changes';

export interface RemoveTenantHost extends DropHost {
  readonly servers: ReadonlyMap<string, Server>;
  readonly schemas: Pick<TenantSchemas, 'cache'>;
  readonly tenantChanges: Pick<TenantChanges, 'announce' | 'release'>;
  tenantFor(info: TenantInfo): Tenant;
}

export interface RemoveTenantOptions {
  /** Destroys its data too: its database or its schema, or its rows in shared tables. */
  drop?: boolean;
}

/**
 * Revokes the tenant, waits until no process can be sending statements for it, and only then drops its data and frees
 * its place. If a step fails, the tenant stays suspended and can be removed again.
 */
export async function removeTenant(
  host: RemoveTenantHost,
  registry: Registry,
  id: string,
  options: RemoveTenantOptions,
): Promise<void> {
  const info = await registry.find(id);
  if (!info) throw unknownTenant(id);
  const isReachable = options.drop || host.servers.has(info.server);
  const tenant = isReachable ? host.tenantFor(readPlacement(info, host.servers)) : undefined;
  // A drop that would be refused must leave the tenant as it is.
  if (options.drop) await planDrop(host, registry, tenant!);

  const claim = await registry.revoke(info);
  if (claim === undefined) return removeTenant(host, registry, id, options);
  await host.tenantChanges.announce('changed', id);
  if (info.status !== 'provisioning') await sleep(REVOCATION_MS);

  const current = await registry.find(id);
  // Another call has finished the removal.
  if (!current && !options.drop) return;
  if (!current || registry.generationOf(current) !== claim || current.status === 'active')
    throw invalidConfig(`Another call changed or removed tenant ${quoted(id)} while this one was removing it.`);
  if (options.drop) {
    // Another tenant may have moved in during the wait.
    const drop = await planDrop(host, registry, tenant!);
    await host.tenantChanges.release(tenant!);
    await drop();
  }
  await registry.remove(id, claim);
  await host.tenantChanges.announce('removed', id);
  if (!tenant) return;
  await host.tenantChanges.release(tenant);
  if (!tenant.shared) await host.schemas.cache.invalidate(tenant.location);
}
