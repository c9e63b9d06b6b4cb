import { z } from 'zod';
import type * as Api from './contract';
import { JobState, MigrationState, PlacementKind, ProfileKind, RunStatus, TenantStatus } from './requests';

// The contract's types as schemas, for the OpenAPI document. In routes.ts the compiler checks that the two agree.

const text = z.string();
const texts = z.array(text);
const count = z.int().min(0);
const number = z.number();
const flag = z.boolean();
const instant = z.iso.datetime();
const engine = z.enum(['postgres', 'mysql', 'sqlite']);

type Paged<Item extends z.ZodType> = { items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> };

export const page = <Item extends z.ZodType>(item: Item): z.ZodObject<Paged<Item>> =>
  z.object({ items: z.array(item), nextCursor: text.nullable() });

export const countedPage = <Item extends z.ZodType>(item: Item): z.ZodObject<Paged<Item> & { total: typeof count }> =>
  z.object({ ...page(item).shape, total: count });

export const ApiError = z.object({ code: text, message: text });

export const Session = z.object({
  access: z.enum(['full', 'read-only']),
  version: text,
  multiTenant: flag,
  registry: flag,
  redis: flag,
  migrations: flag,
  servers: z.array(z.object({ name: text, engine, schemas: flag })),
  notice: text.nullable(),
});

export const Job = z.object({
  id: text,
  name: text,
  tenant: text.nullable(),
  state: JobState,
  progress: z.object({ done: count, total: count }).nullable(),
  attempts: count,
  outcome: text.nullable(),
  error: text.nullable(),
  retryable: flag,
  addedAt: instant,
  finishedAt: instant.nullable(),
});

const JobCounts = z.record(JobState, count);

export const JobsPage = page(Job).extend({ counts: JobCounts, hasWorker: flag });

const Latency = z.object({ p50Ms: number.nullable(), p95Ms: number.nullable(), p99Ms: number.nullable() });

export const Overview = z.object({
  tenants: z.object({ total: count, byStatus: z.record(TenantStatus, count) }),
  versions: z.array(z.object({ fingerprint: text.nullable(), tenants: count })),
  connections: z.array(
    z.object({ process: text, server: text, max: count, open: count, inUse: count, waiting: count }),
  ),
  cache: z.object({ hits: count, misses: count, hitRate: number.nullable() }),
  statements: Latency.extend({ count, errors: count }),
  series: z.array(Latency.extend({ at: instant, statementsPerSecond: number, errors: count })),
  stepSeconds: count,
  processes: z.array(z.object({ name: text, lastSeenAt: instant, sampleRate: number })),
  droppedProfiles: count,
  jobs: JobCounts.nullable(),
  failedJobs: z.array(Job),
  warnings: texts,
});

export const TenantMigration = z.object({
  id: text,
  state: MigrationState,
  version: text.nullable(),
  pending: texts,
  edited: texts,
  error: text.nullable(),
  outcome: z.object({ status: RunStatus, applied: texts, error: text.nullable() }).nullable(),
});

export const MigrationRun = z.object({
  state: z.enum(['running', 'finished']),
  dryRun: flag,
  startedAt: instant,
  finishedAt: instant.nullable(),
  counts: z.record(RunStatus, count),
  total: count,
  halted: z.enum(['canary', 'failures', 'signal']).nullable(),
  error: text.nullable(),
});

export const Migrations = z.object({
  enabled: flag,
  migrations: z.array(z.object({ name: text, applied: count })),
  byState: z.record(MigrationState, count),
  unread: count,
  run: MigrationRun.nullable(),
});

export const TenantSummary = z.object({
  id: text,
  status: TenantStatus,
  server: text,
  engine,
  placement: PlacementKind,
  database: text.nullable(),
  schema: text.nullable(),
  fingerprint: text.nullable(),
  cachedAt: instant.nullable(),
  migration: MigrationState.nullable(),
  note: text.nullable(),
});

export const TenantDetail = TenantSummary.extend({ migrations: TenantMigration.nullable() });

const Column = z.looseObject({ name: text, type: text, nativeType: text, nullable: flag, primary: flag });

/** Only its outline: what else a column or a key has depends on the engine. */
export const SchemaSnapshot = z.object({
  format: z.literal(1),
  engine,
  fingerprint: text,
  tables: z.array(
    z.looseObject({
      name: text,
      primaryKey: texts,
      columns: z.array(Column),
      indexes: z.array(z.looseObject({ name: text, columns: texts, unique: flag })),
      references: z.array(
        z.looseObject({ name: text, columns: texts, referencedTable: text, referencedColumns: texts }),
      ),
    }),
  ),
  views: z.array(z.looseObject({ name: text, columns: z.array(Column) })),
}) as z.ZodType as z.ZodType<Api.SchemaSnapshot>;

const differences = z.array(
  z.object({ change: z.enum(['added', 'removed', 'changed']), table: text, part: text, name: text.nullable(), text }),
);

export const SchemasPage = countedPage(
  z.object({
    fingerprint: text,
    engine,
    tableCount: count,
    tenantCount: count,
    tenants: texts,
    baseline: text.nullable(),
    differences,
    note: text.nullable(),
  }),
).extend({ unreadable: z.array(z.object({ id: text, error: text })) });

export const SchemaComparison = z.object({ from: SchemaSnapshot, to: SchemaSnapshot, differences });

export const ProfileSummary = z.object({
  id: text,
  kind: ProfileKind,
  name: text,
  tenant: text.nullable(),
  process: text,
  startedAt: instant,
  durationMs: number,
  databaseMs: number,
  waitedMs: number,
  statementCount: count,
  status: count.nullable(),
  slow: flag,
  failed: flag,
  nPlusOne: flag,
  note: text.nullable(),
});

const Timed = z.object({ startMs: number, waitedMs: number, durationMs: number });

export const Profile = ProfileSummary.extend({
  error: text.nullable(),
  statements: z.array(
    Timed.extend({
      shape: text,
      sql: text,
      params: texts.nullable(),
      tenant: text.nullable(),
      source: z.enum(['application', 'introspection']),
      rowCount: count.nullable(),
      error: text.nullable(),
      transaction: count.nullable(),
    }),
  ),
  transactions: z.array(Timed.extend({ outcome: z.enum(['commit', 'rollback', 'open']) })),
  repeats: z.array(z.object({ shape: text, sql: text, count, totalMs: number, caller: text.nullable() })),
});

export const StatementShape = z.object({
  id: text,
  sql: text,
  count,
  errors: count,
  totalMs: number,
  p50Ms: number,
  p95Ms: number,
  p99Ms: number,
  maxMs: number,
  tenants: z.array(z.object({ id: text, count, totalMs: number })),
  explainable: flag,
});

export const Plan = z.object({ tenant: text, engine, sql: text, lines: texts, caveat: text.nullable() });
