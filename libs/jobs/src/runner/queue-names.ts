import { createHash } from 'node:crypto';
import type { TenantFinder } from '@tenon/orm';
import type { TenantJobData } from '../handlers/job-definition';

/** For jobs that name no tenant. Each server has a queue of its own, so that a slow one holds up no other. */
export const GENERAL_QUEUE = 'general';

/** From this many jobs on, listing all tenants is quicker than asking for each. */
const MANY = 50;

// BullMQ allows no colon in a queue's name.
const queueNameOf = (server: string): string => `server-${encodeURIComponent(server)}`;

export const allQueueNames = (servers: Iterable<string>): string[] => [GENERAL_QUEUE, ...[...servers].map(queueNameOf)];

export const tenantOf = (data: unknown): string | undefined => (data as TenantJobData | undefined)?.tenant;

/** The queue for each job's data. An unknown tenant is refused. */
export async function queueNamesFor(finder: TenantFinder, jobs: readonly unknown[]): Promise<string[]> {
  const listed = jobs.length < MANY ? [] : await finder.tenants().catch(() => []);
  const known = new Map(listed.map((tenant) => [tenant.id, tenant]));
  const queueNames: string[] = [];
  for (const id of jobs.map(tenantOf)) {
    const tenant = id === undefined ? undefined : (known.get(id) ?? (await finder.tenants(id))[0]);
    queueNames.push(tenant ? queueNameOf(tenant.route.server.name) : GENERAL_QUEUE);
  }
  return queueNames;
}

/** Equal for two jobs with the same name and data. */
export const deduplicationKey = (name: string, data: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify([name, data]))
    .digest('hex');
