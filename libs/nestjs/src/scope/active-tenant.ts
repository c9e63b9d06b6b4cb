import type { TenantFinder } from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';

/** The tenant that may be served under `id`. An ORM that serves one database answers only to no id. */
export async function activeTenant(finder: TenantFinder, id: string | null | undefined): Promise<Tenant> {
  if (finder.directory) return finder.directory.active(id ?? '');
  const [tenant] = await finder.tenants(id ?? undefined);
  return tenant!;
}
