import { type MigrationSet, rollOut, type Standing } from '@tenon/migrations';
import type { Scopes, Tenant } from '@tenon/tenancy';
import { groupByServer, onePerSchema } from '../fleet/places';
import type { DatabaseProvider } from '../fleet/tenant-access';
import { describeError, migratorFor } from './tenant-task';

export interface StatusHost extends DatabaseProvider {
  readonly scopes: Pick<Scopes, 'runFresh'>;
}

export interface MigrationStatus extends Standing {
  /** `null` for the one database of an ORM without tenants. */
  readonly id: string | null;
  /** The worst that is true of it. */
  readonly state: 'current' | 'pending' | 'unfinished' | 'edited' | 'unreadable';
  /** Why its history cannot be read, as `CODE: message`. */
  readonly error: string | null;
}

const READ_AT_ONCE = 4;
const READ_ONLY = { dryRun: true, lockTimeout: 0, waitTimeout: 0 };
const UNKNOWN: Standing = { applied: [], pending: [], edited: [], unknown: [], unfinished: null };

/** Two queries for each database or schema. It takes no lock and writes nothing. */
export async function fleetStatus(
  host: StatusHost,
  set: MigrationSet,
  tenants: readonly Tenant[],
): Promise<MigrationStatus[]> {
  const found = new Map<string, Omit<MigrationStatus, 'id'>>();
  const groups = groupByServer(onePerSchema(tenants), READ_AT_ONCE, true);
  await rollOut({ canary: undefined, groups, maxFailures: Infinity }, async (tenant) => {
    const status = await host.scopes
      .runFresh(undefined, () => migratorFor(host, tenant, set, READ_ONLY).status())
      .then(
        (history) => ({ state: stateOf(history), ...history, error: null }),
        (error: unknown) => ({ state: 'unreadable' as const, ...UNKNOWN, error: describeError(error) }),
      );
    found.set(tenant.location, status);
    return true;
  });
  return tenants.map(({ id = null, location }) => ({ id, ...found.get(location)! }));
}

function stateOf({ edited, unfinished, pending }: Standing): MigrationStatus['state'] {
  if (edited.length > 0) return 'edited';
  return unfinished ? 'unfinished' : pending.length > 0 ? 'pending' : 'current';
}
