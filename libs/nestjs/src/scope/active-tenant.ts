import type { Kernel } from '@tenon/orm';
import type { Tenant } from '@tenon/tenancy';

/** The tenant that may be served under `id`. An ORM that serves one database answers only to no id. */
export async function activeTenant(kernel: Kernel, id: string | null | undefined): Promise<Tenant> {
  if (kernel.directory) return kernel.directory.active(id ?? '');
  const [tenant] = await kernel.tenants(id ?? undefined);
  return tenant!;
}
