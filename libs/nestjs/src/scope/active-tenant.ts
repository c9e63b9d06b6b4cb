import type { TenantFinder } from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';

/** The active tenant with this id. For an ORM without tenants, `id` must be absent. */
export async function activeTenant(finder: TenantFinder, id: string | null | undefined): Promise<Tenant> {
  if (finder.directory) return finder.directory.active(id ?? '');
  const [tenant] = await finder.tenants(id ?? undefined);
  return tenant!;
}
