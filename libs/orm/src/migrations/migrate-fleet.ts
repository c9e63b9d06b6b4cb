import { invalidConfig, quoted, warn } from '@tenon/errors';
import { type Halt, type MigrationSet, rollOut } from '@tenon/migrations';
import type { Tenant } from '@tenon/tenancy';
import { chosenTenants, groupByServer, onePerSchema } from '../fleet/places';
import { fleetStatus } from './fleet-status';
import { readMigrations } from './migration-folder';
import { type Action, type MigrateOptions, readFleetOptions, type RepairOptions } from './migration-options';
import { describeError, type MigrationHost, type MigrationTask, performTask, type TaskResult } from './tenant-task';

/** What became of one tenant. `List` is the name under which it has the migrations that were dealt with. */
export type MigrationOutcome<List extends string = 'applied'> = {
  /** `null` for the one database of an ORM without tenants. */
  readonly id: string | null;
  /** One that had nothing to do is `ok`; one that was not tried is `skipped`. */
  readonly status: 'ok' | 'failed' | 'skipped';
  /** As `CODE: message`. */
  readonly error: string | null;
} & Readonly<Record<List, readonly string[]>>;

export interface MigrationReport<List extends string = 'applied'> {
  readonly tenants: readonly MigrationOutcome<List>[];
  /** What stopped the run before it had tried every tenant. */
  readonly halted: Halt | null;
}

/** Runs a task somewhere else, such as on a worker. */
export type Delegate = (tenant: string | undefined, task: MigrationTask) => Promise<TaskResult>;

export const LIST_NAMES = { run: 'applied', baseline: 'applied', down: 'reverted', repair: 'repaired' } as const;

export async function migrateFleet<A extends Action>(
  host: MigrationHost,
  action: A,
  options: MigrateOptions | RepairOptions,
  delegate?: Delegate,
): Promise<MigrationReport<(typeof LIST_NAMES)[A]>> {
  const settings = readFleetOptions(action, options);
  const { dryRun, restart, lockTimeout, waitTimeout, signal, onProgress } = settings;
  const set = await readMigrations(host.settings);
  const tenants = await chosenTenants(host, settings.tenants);
  // One that is being set up may have no database yet, and is migrated by whoever is setting it up.
  const wanted = new Set(
    tenants.filter(({ info }) => settings.tenants !== undefined || info?.status !== 'provisioning'),
  );
  const places = onePerSchema([...wanted]);
  const canary = canaryOf(settings.canary, tenants, places);
  const given = settings.to === undefined ? undefined : set.versionOf(settings.to);
  const to = given ?? (action === 'down' ? await beforeNewest(host, set, places) : undefined);
  const task: MigrationTask = { action, to, dryRun, restart, lockTimeout, waitTimeout, digest: set.digest };

  const results = new Map<string, TaskResult>();
  const report = (): void => {
    try {
      onProgress?.(results.size, places.length);
    } catch (error) {
      warn('onProgress failed', error);
    }
  };
  report();
  const groups = groupByServer(places, settings.concurrency, !delegate);
  const halt = await rollOut({ canary, groups, maxFailures: settings.maxFailures, signal }, async (tenant) => {
    const working = delegate ? delegate(tenant.id, task) : performTask(host, tenant, set, task);
    const result = await working.catch((error: unknown) => ({ done: [], error: describeError(error) }));
    results.set(tenant.location, result);
    report();
    return result.error === null;
  });

  const outcomes = tenants.map((tenant) => {
    const result = wanted.has(tenant) ? results.get(tenant.location) : undefined;
    const status = !result ? 'skipped' : result.error === null ? 'ok' : 'failed';
    return { id: tenant.id ?? null, status, [LIST_NAMES[action]]: result?.done ?? [], error: result?.error ?? null };
  });
  return {
    tenants: outcomes as unknown as MigrationOutcome<(typeof LIST_NAMES)[A]>[],
    halted: results.size < places.length ? (halt ?? null) : null,
  };
}

function canaryOf(
  id: string | false | undefined,
  tenants: readonly Tenant[],
  places: readonly Tenant[],
): Tenant | undefined {
  if (typeof id !== 'string') return id === false ? undefined : places[0];
  const location = tenants.find((tenant) => tenant.id === id)?.location;
  const place = places.find((each) => each.location === location);
  if (place) return place;
  throw invalidConfig(`The canary ${quoted(id)} is not among the tenants to migrate. Check its id.`);
}

/**
 * The version just before the fleet's newest. It is one for all tenants, so that one that is behind keeps its older
 * migrations.
 */
async function beforeNewest(host: MigrationHost, set: MigrationSet, places: readonly Tenant[]): Promise<string> {
  const statuses = await fleetStatus(host, set, places);
  const numbers = statuses.flatMap(({ applied }) => applied.slice(-1)).map((name) => BigInt(/^\d+/.exec(name)![0]));
  // With nothing known to be applied, nothing is to be undone, even on a tenant that could not be read just now.
  if (numbers.length === 0) return set.all.at(-1)?.version ?? '0';
  return String(numbers.reduce((newest, each) => (each > newest ? each : newest)) - 1n);
}
