import type { PipeTransform } from '@nestjs/common';
import { JOB_STATES } from '@tenon/jobs';
import { z } from 'zod';
import { invalidRequest } from './refusal';

const name = z.string().min(1).max(190);
const search = z.string().max(500).optional();

export const TenantStatus = z.enum(['active', 'suspended', 'provisioning']);
export const PlacementKind = z.enum(['database', 'schema', 'shared']);
export const ProfileKind = z.enum(['request', 'job', 'scope']);
export const JobState = z.enum(JOB_STATES);
export const MigrationState = z.enum(['current', 'pending', 'unfinished', 'edited', 'unreadable']);
export const RunStatus = z.enum(['waiting', 'running', 'ok', 'failed', 'skipped']);

export const Empty = z.strictObject({});

export const PageQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  cursor: z.string().min(1).max(2000).optional().describe('The nextCursor of the page before.'),
});

export const WindowQuery = z.strictObject({
  minutes: z.coerce.number().int().min(1).max(60).default(15).describe('How far back to look.'),
});

export const TenantsQuery = PageQuery.extend({
  search,
  status: TenantStatus.optional(),
  server: name.optional(),
  placement: PlacementKind.optional(),
  fingerprint: name.optional().describe('A whole fingerprint, or "none" for tenants whose schema is not cached.'),
});

export const NewTenant = z.strictObject({
  id: name,
  server: name.describe('The name of a configured server.'),
  database: name.optional(),
  schema: name.optional(),
  shared: z.boolean().optional(),
});

export const ProfilesQuery = PageQuery.extend({
  search,
  tenant: name.optional(),
  kind: ProfileKind.optional(),
  only: z.enum(['slow', 'failed', 'n-plus-one']).optional(),
  statement: name.optional().describe('Only those that sent the statement with this id.'),
});

export const StatementsQuery = PageQuery.extend({
  ...WindowQuery.shape,
  search,
  sort: z.enum(['total', 'count', 'p50', 'p95', 'p99', 'errors']).default('total'),
});

export const PlanQuery = z.strictObject({ tenant: name.optional().describe('By default, the one that costs most.') });

export const JobsQuery = PageQuery.extend({ state: JobState.optional() });

export const NewJob = z.discriminatedUnion('name', [
  z.strictObject({ name: z.literal('warm-all') }),
  z.strictObject({ name: z.literal('warm-tenant'), tenant: name }),
]);

export const MigrationTenantsQuery = PageQuery.extend({
  search,
  state: MigrationState.optional(),
  outcome: RunStatus.optional(),
});

export const NewMigrationRun = z.strictObject({
  tenants: z.array(name).min(1).max(10_000).optional().describe('All by default.'),
  dryRun: z.boolean().default(false),
});

export type Parsed<Schema extends z.ZodType> = z.output<Schema>;

/** A pipe that lets through only what fits. */
export function checked(schema: z.ZodType): PipeTransform {
  return {
    transform(value: unknown = {}) {
      const { data, error } = schema.safeParse(value);
      if (!error) return data;
      const problems = error.issues
        .slice(0, 5)
        .map(({ path, message }) => `${path.join('.')}${path.length > 0 ? ': ' : ''}${message.slice(0, 200)}.`);
      throw invalidRequest(problems.join(' '));
    },
  };
}
