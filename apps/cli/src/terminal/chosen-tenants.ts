import { TenonError } from '@tenon/errors';
import type { TenantFinder } from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';

/** The tenant that --tenant names, or the one database of a config without tenants. */
export async function oneTenant(finder: TenantFinder, id: string | undefined): Promise<Tenant> {
  if (id === undefined && finder.directory) {
    throw new TenonError('NO_TENANT', 'The config has tenants. Name one with --tenant ID, or give a URL.');
  }
  return (await finder.tenants(id))[0]!;
}

/** The tenants that --tenant names, or else all. */
export async function someTenants(finder: TenantFinder, ids: readonly string[] | undefined): Promise<Tenant[]> {
  return ids ? (await Promise.all([...new Set(ids)].map((id) => finder.tenants(id)))).flat() : finder.tenants();
}
