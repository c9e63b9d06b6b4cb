import type { Tenant } from '@tenon/tenancy';
import type { TenantFinder } from './tenant-access';

/** These tenants in this order, or all. */
export async function chosenTenants(finder: TenantFinder, ids: readonly string[] | undefined): Promise<Tenant[]> {
  return ids ? (await Promise.all([...new Set(ids)].map((id) => finder.tenants(id)))).flat() : finder.tenants();
}

/** Keeps one tenant for each schema: of the tenants that share tables, the first represents them all. */
export function onePerSchema(tenants: readonly Tenant[]): Tenant[] {
  const places = new Map<string, Tenant>();
  for (const tenant of tenants) if (!places.has(tenant.location)) places.set(tenant.location, tenant);
  return [...places.values()];
}

export interface ServerGroup {
  readonly places: Tenant[];
  readonly concurrency: number;
}

/** @param inProcess The work uses this process's connections, so one is left free for other work. */
export function groupByServer(places: readonly Tenant[], concurrency: number, inProcess: boolean): ServerGroup[] {
  return [...new Set(places.map(({ route }) => route.server))].map((server) => ({
    places: places.filter(({ route }) => route.server === server),
    concurrency: inProcess ? Math.max(1, Math.min(concurrency, server.budget.usage.max - 1)) : concurrency,
  }));
}
