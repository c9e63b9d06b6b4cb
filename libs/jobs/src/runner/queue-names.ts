import { createHash } from 'node:crypto';
import type { TenantFinder } from '@tenon/orm';
import type { TenantJobData } from '../handlers/job-definition';

/** For jobs that name no tenant. Each server has a lane of its own, so that a slow one holds up no other. */
export const GENERAL_LANE = 'general';

/** From this many jobs on, listing all tenants is quicker than asking for each. */
const MANY = 50;

// BullMQ allows no colon in a queue's name.
const laneOf = (server: string): string => `server-${encodeURIComponent(server)}`;

export const allLanes = (servers: Iterable<string>): string[] => [GENERAL_LANE, ...[...servers].map(laneOf)];

export const tenantOf = (data: unknown): string | undefined => (data as TenantJobData | undefined)?.tenant;

/** The lane for each job's data. An unknown tenant is refused. */
export async function lanesFor(finder: TenantFinder, jobs: readonly unknown[]): Promise<string[]> {
  const listed = jobs.length < MANY ? [] : await finder.tenants().catch(() => []);
  const known = new Map(listed.map((tenant) => [tenant.id, tenant]));
  const lanes: string[] = [];
  for (const id of jobs.map(tenantOf)) {
    const tenant = id === undefined ? undefined : (known.get(id) ?? (await finder.tenants(id))[0]);
    lanes.push(tenant ? laneOf(tenant.route.server.name) : GENERAL_LANE);
  }
  return lanes;
}

/** The same for jobs that would do the same. */
export const sameWorkKey = (name: string, data: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify([name, data]))
    .digest('hex');
