import { TenonError } from '@tenon/errors';
import type { Kernel } from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';

/** The tenant that --tenant names, or the one database of a config without tenants. */
export async function oneTenant(kernel: Kernel, id: string | undefined): Promise<Tenant> {
  if (id === undefined && kernel.directory) {
    throw new TenonError('NO_TENANT', 'The config has tenants. Name one with --tenant ID, or give a URL.');
  }
  return (await kernel.tenants(id))[0]!;
}

/** The tenants that --tenant names, or else all. */
export async function someTenants(kernel: Kernel, ids: readonly string[] | undefined): Promise<Tenant[]> {
  return ids ? (await Promise.all([...new Set(ids)].map((id) => kernel.tenants(id)))).flat() : kernel.tenants();
}
