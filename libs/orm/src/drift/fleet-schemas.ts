import type { SchemaSnapshot } from '@tenon/dialect';
import { rollOut } from '@tenon/migrations';
import type { Scopes, Tenant } from '@tenon/tenancy';
import { groupByServer, onePerSchema } from '../fleet/places';
import type { TenantFinder } from '../fleet/tenant-access';
import { describeError } from '../migrations/tenant-task';
import type { TenantSchemas } from '../schemas/tenant-schemas';

export interface FleetSchemasHost extends TenantFinder {
  readonly scopes: Pick<Scopes, 'runFresh'>;
  readonly schemas: Pick<TenantSchemas, 'of' | 'refresh'>;
}

export interface SchemaGroup {
  readonly snapshot: SchemaSnapshot;
  readonly tenants: readonly Tenant[];
}

export interface UnreadableTenant {
  /** `null` for the one database of an ORM without tenants. */
  readonly id: string | null;
  /** As `CODE: message`. */
  readonly error: string;
}

export interface FleetSchemas {
  /** The largest first; those of one size in the order of their tenants. */
  readonly groups: readonly SchemaGroup[];
  readonly unreadable: readonly UnreadableTenant[];
}

const READ_AT_ONCE = 4;

/** Groups the tenants by schema. Unless `cached`, each is read from its database, which also renews the cache. */
export async function fleetSchemas(host: FleetSchemasHost, cached = false): Promise<FleetSchemas> {
  // One that is being set up has no schema to speak of yet.
  const tenants = (await host.tenants()).filter(({ info }) => info?.status !== 'provisioning');
  const read = async (tenant: Tenant): Promise<SchemaSnapshot> =>
    cached ? host.schemas.of(tenant) : (await host.schemas.refresh(tenant)).snapshot;
  const found = new Map<string, SchemaSnapshot | string>();
  const servers = groupByServer(onePerSchema(tenants), READ_AT_ONCE, true);
  await rollOut({ canary: undefined, groups: servers, maxFailures: Infinity }, async (tenant) => {
    found.set(tenant.location, await host.scopes.runFresh(undefined, () => read(tenant)).catch(describeError));
    return true;
  });

  const groups = new Map<string, { snapshot: SchemaSnapshot; tenants: Tenant[] }>();
  const unreadable: UnreadableTenant[] = [];
  for (const tenant of tenants) {
    const snapshot = found.get(tenant.location)!;
    if (typeof snapshot === 'string') unreadable.push({ id: tenant.id ?? null, error: snapshot });
    else if (!groups.get(snapshot.fingerprint)?.tenants.push(tenant))
      groups.set(snapshot.fingerprint, { snapshot, tenants: [tenant] });
  }
  return { groups: [...groups.values()].sort((a, b) => b.tenants.length - a.tenants.length), unreadable };
}

export const idsOf = (tenants: readonly Tenant[]): string[] => tenants.flatMap(({ id }) => id ?? []);
