import type { Engine } from '@tenon/dialect';
import { quoted, TenonError } from '@tenon/errors';
import { describeDifferences } from '@tenon/schema-diff';
import { fleetSchemas, type FleetSchemasHost, idsOf, type SchemaGroup, type UnreadableTenant } from './fleet-schemas';

export interface DriftOptions {
  /** The tenant to compare the others of its engine with, in place of the largest group. */
  readonly against?: string | undefined;
  /** Takes the schemas that are in the cache, and reads only the rest from their databases. */
  readonly cached?: boolean | undefined;
}

export interface DriftGroup {
  readonly fingerprint: string;
  readonly engine: Engine;
  readonly tenants: readonly string[];
  /** From the first group of its engine, which has none. */
  readonly differences: readonly string[];
}

export interface Drift {
  /** Engine by engine: the group that the others are compared with, and then the others by size. */
  readonly groups: readonly DriftGroup[];
  readonly unreadable: readonly UnreadableTenant[];
}

export async function findDrift(host: FleetSchemasHost, { against, cached }: DriftOptions = {}): Promise<Drift> {
  if (against !== undefined) await host.tenants(against);
  const { groups, unreadable } = await fleetSchemas(host, cached);
  const chosen = groups.filter(({ tenants }) => against !== undefined && tenants.some(({ id }) => id === against));
  if (against !== undefined && chosen.length === 0) {
    const reason = unreadable.find(({ id }) => id === against)?.error ?? 'It is still being set up.';
    throw new TenonError('QUERY_FAILED', `The schema of ${quoted(against)} cannot be read to compare with. ${reason}`);
  }
  const ordered = [...new Set([...chosen, ...groups])];
  const engines = new Set(ordered.map(({ snapshot }) => snapshot.engine));
  return {
    groups: [...engines].flatMap((engine) => withDifferences(ordered.filter((one) => one.snapshot.engine === engine))),
    unreadable,
  };
}

function withDifferences(groups: readonly SchemaGroup[]): DriftGroup[] {
  return groups.map(({ snapshot, tenants }) => ({
    fingerprint: snapshot.fingerprint,
    engine: snapshot.engine,
    tenants: idsOf(tenants),
    differences: describeDifferences(groups[0]!.snapshot, snapshot),
  }));
}
