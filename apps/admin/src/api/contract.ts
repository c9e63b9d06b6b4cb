/**
 * The admin's HTTP API, as types. The server and the UI both build on this file.
 *
 * Addresses. The admin may be mounted under any path. The server puts `<base href="/that/path/">` first in the head of
 * index.html, so the UI resolves its assets, the API (`api/...`) and its router's base against `document.baseURI`. Any
 * other GET of a page gives index.html. Path parameters are encoded with `encodeURIComponent`.
 *
 * Signing in. `tenon admin` prints a link that ends in `#token=TOKEN`, with the token URL-encoded. The UI keeps the
 * token, takes it out of the address and sends `Authorization: Bearer TOKEN`. It starts with `GET api/session`, with no
 * header if it has no token, since an admin behind the user's own guard needs none. 401 `UNAUTHORIZED` means sign in;
 * 429 `TOO_MANY_ATTEMPTS` comes with `Retry-After`. A read-only token gets 403 `READ_ONLY` from every POST.
 *
 * Every POST has a JSON body, `{}` at least. Instants are ISO text, and durations are milliseconds.
 *
 * The content security policy allows scripts, styles, fonts and requests from the admin's own origin only, and images
 * from there or `data:`. Inline scripts, `<style>` elements, `eval` and workers from blobs are refused.
 */
import type { Column, Engine, Index, Reference, SchemaSnapshot, Table, View } from '@tenon/dialect';

export type { Column, Engine, Index, Reference, SchemaSnapshot, Table, View };

export interface Routes {
  /** Needs no token. */
  'GET /healthz': { answer: { status: 'ok' } };
  /** Prometheus's text format. */
  'GET /metrics': { answer: string };
  'GET /api/openapi.json': { answer: object };
  'GET /api/session': { answer: Session };
  'GET /api/overview': { query: OverviewQuery; answer: Overview };

  /** Ordered by id. */
  'GET /api/tenants': { query: TenantsQuery; answer: CountedPage<TenantSummary> };
  /** 201. Needs `Session.registry`. It answers once the tenant is ready. */
  'POST /api/tenants': { body: NewTenant; answer: TenantDetail };
  'GET /api/tenants/:id': { answer: TenantDetail };
  'GET /api/tenants/:id/schema': { answer: SchemaSnapshot };
  /** Reads the schema from the database now. */
  'POST /api/tenants/:id/warm': { body: Empty; answer: TenantDetail };
  'POST /api/tenants/:id/invalidate': { body: Empty; answer: TenantDetail };
  /** Needs `Session.registry`. */
  'POST /api/tenants/:id/suspend': { body: Empty; answer: TenantDetail };
  /** Needs `Session.registry`. */
  'POST /api/tenants/:id/resume': { body: Empty; answer: TenantDetail };

  /** The schema versions in use, the most used first. */
  'GET /api/schemas': { query: PageQuery; answer: SchemasPage };
  'GET /api/schemas/:fingerprint': { answer: SchemaSnapshot };
  /** The differences that lead from the schema version `fingerprint` to the version `other`. */
  'GET /api/schemas/:fingerprint/diff/:other': { answer: SchemaComparison };

  /** The newest first. */
  'GET /api/profiles': { query: ProfilesQuery; answer: Page<ProfileSummary> };
  /** Answers 404 once the profile has been evicted to make room for newer ones. */
  'GET /api/profiles/:id': { answer: Profile };
  /** Statements grouped by shape across tenants and processes. */
  'GET /api/statements': { query: StatementsQuery; answer: CountedPage<StatementShape> };
  'GET /api/statements/:id': { query: WindowQuery; answer: StatementShape };
  /** Asks a tenant's database how it would run the statement, and never runs it. Needs `explainable`. */
  'GET /api/statements/:id/plan': { query: PlanQuery; answer: Plan };

  /** The newest first. */
  'GET /api/jobs': { query: JobsQuery; answer: JobsPage };
  /** 202. */
  'POST /api/jobs': { body: NewJob; answer: { id: string } };
  'GET /api/jobs/:id': { answer: Job };
  /** Needs `Job.retryable`. */
  'POST /api/jobs/:id/retry': { body: Empty; answer: Job };

  'GET /api/migrations': { answer: Migrations };
  /** Each tenant's migration state, and its outcome in the latest run. The worst come first. */
  'GET /api/migrations/tenants': { query: MigrationTenantsQuery; answer: CountedPage<TenantMigration> };
  /** 202. Applies what is pending; to retry, name the tenants that failed. 409 `ALREADY_RUNNING` during another run. */
  'POST /api/migrations/runs': { body: NewMigrationRun; answer: MigrationRun };
}

/** The body of every error response. The message names the cause and the remedy. */
export interface ApiError {
  /** `UNAUTHORIZED`, `READ_ONLY`, `TOO_MANY_ATTEMPTS`, `INVALID_REQUEST`, `NOT_FOUND`, or the code of a TenonError. */
  code: string;
  message: string;
}

export type Empty = Record<string, never>;

export interface PageQuery {
  /** From 1 to 1,000; 100 by default. */
  limit?: number;
  /** The `nextCursor` of the page before. */
  cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export interface CountedPage<Item> extends Page<Item> {
  /** The number of matching items across all pages. */
  total: number;
}

export interface WindowQuery {
  /** How far back to look: from 1 to 60, and 15 by default. */
  minutes?: number;
}

export interface Session {
  access: 'full' | 'read-only';
  /** Tenon's version. */
  version: string;
  /** False for an ORM that serves one database, which is listed as the tenant `default`. */
  multiTenant: boolean;
  /** Tenants can be added, suspended and resumed. */
  registry: boolean;
  /** Without Redis, the admin sees the profiles and jobs of its own process only. */
  redis: boolean;
  /** There is a folder of migrations. */
  migrations: boolean;
  servers: ServerSummary[];
  /** Text for a banner on every page. The demo has one. */
  notice: string | null;
}

export interface ServerSummary {
  name: string;
  engine: Engine;
  /** Tenants on this server may be placed in a schema. */
  schemas: boolean;
}

export type OverviewQuery = WindowQuery;

export interface Overview {
  tenants: { total: number; byStatus: Record<TenantStatus, number> };
  /** Tenants counted by cached schema version, the most used first. `null` counts those whose schema is not cached. */
  versions: { fingerprint: string | null; tenants: number }[];
  /** One entry for each server in each live process, since each process has its own connection budget. */
  connections: ConnectionUsage[];
  /** Schema look-ups in the window. `hitRate` is from 0 to 1, or `null` when there were none. */
  cache: { hits: number; misses: number; hitRate: number | null };
  /** The whole window. */
  statements: Latency & { count: number; errors: number };
  /** Oldest first, `stepSeconds` apart and with no gaps. It starts at the first report in the window. */
  series: SeriesPoint[];
  stepSeconds: number;
  /** The processes that have reported recently. If there are none, no application has `profiler` on. */
  processes: ProcessSummary[];
  /** Profiles lost in the window to a slow Redis or a full buffer. */
  droppedProfiles: number;
  /** `null` while the queue cannot be reached. */
  jobs: JobCounts | null;
  /** The newest five. */
  failedJobs: Job[];
  /** Why parts of this answer are missing, as when Redis is down. */
  warnings: string[];
}

export interface ConnectionUsage {
  process: string;
  server: string;
  max: number;
  open: number;
  inUse: number;
  waiting: number;
}

/** `null` where there was no statement. */
export interface Latency {
  p50Ms: number | null;
  p95Ms: number | null;
  p99Ms: number | null;
}

export interface SeriesPoint extends Latency {
  at: string;
  statementsPerSecond: number;
  errors: number;
}

export interface ProcessSummary {
  /** Such as `shop@web-1:4012`. */
  name: string;
  lastSeenAt: string;
  sampleRate: number;
}

export type TenantStatus = 'active' | 'suspended' | 'provisioning';

/** With `database` or `schema`, the tenant has one of its own. With `shared`, its rows are in shared tables. */
export type PlacementKind = 'database' | 'schema' | 'shared';

export interface TenantsQuery extends PageQuery {
  /** Matches part of the id, the database or the schema, ignoring letter case. */
  search?: string;
  status?: TenantStatus;
  server?: string;
  placement?: PlacementKind;
  /** A whole fingerprint, or `none` for tenants whose schema is not cached. */
  fingerprint?: string;
}

export interface TenantSummary {
  id: string;
  status: TenantStatus;
  server: string;
  engine: Engine;
  placement: PlacementKind;
  database: string | null;
  schema: string | null;
  /** Its schema version, or `null` when that is not cached. */
  fingerprint: string | null;
  cachedAt: string | null;
  /** `null` if there are no migrations, or if the tenant's history has not been read yet. In that case, ask again. */
  migration: MigrationState | null;
  /** A label to show beside the tenant. The demo uses it to mark the tenant whose schema differs on purpose. */
  note: string | null;
}

export interface TenantDetail extends TenantSummary {
  /** `null` without migrations. */
  migrations: TenantMigration | null;
}

export interface NewTenant {
  id: string;
  /** One of `Session.servers`. */
  server: string;
  /** A database of that server, or a file in its folder. */
  database?: string;
  schema?: string;
  shared?: boolean;
}

export interface SchemaVersion {
  fingerprint: string;
  engine: Engine;
  tableCount: number;
  tenantCount: number;
  /** The first 100. For all, filter the tenants by `fingerprint`. */
  tenants: string[];
  /** The most used version of the same engine, or `null` for that version itself. */
  baseline: string | null;
  /** From the baseline to this version. */
  differences: SchemaDifference[];
  /** The note of the first of its tenants that has one. */
  note: string | null;
}

export interface SchemasPage extends CountedPage<SchemaVersion> {
  /** The first 100 tenants whose schema could not be read. */
  unreadable: { id: string; error: string }[];
}

export interface SchemaDifference {
  change: 'added' | 'removed' | 'changed';
  /** The table or view. */
  table: string;
  /** `table`, `view`, `column`, `index`, `reference`, `check` or `primaryKey`. */
  part: string;
  /** The name of the column, index, reference or check. */
  name: string | null;
  /** The difference as a sentence. */
  text: string;
}

export interface SchemaComparison {
  from: SchemaSnapshot;
  to: SchemaSnapshot;
  differences: SchemaDifference[];
}

/** `scope` is a `withTenant` or `run` outside any request or job. */
export type ProfileKind = 'request' | 'job' | 'scope';

export interface ProfilesQuery extends PageQuery {
  /** Matches part of the name, ignoring letter case. */
  search?: string;
  tenant?: string;
  kind?: ProfileKind;
  only?: 'slow' | 'failed' | 'n-plus-one';
  /** Keeps only the profiles that sent the statement with this id. */
  statement?: string;
}

export interface ProfileSummary {
  id: string;
  kind: ProfileKind;
  /** Such as `GET /orders/:id`, or a job's name. */
  name: string;
  tenant: string | null;
  process: string;
  startedAt: string;
  durationMs: number;
  /** Spent in statements. */
  databaseMs: number;
  /** Spent waiting for a connection. */
  waitedMs: number;
  statementCount: number;
  /** A request's HTTP status. */
  status: number | null;
  slow: boolean;
  failed: boolean;
  nPlusOne: boolean;
  /** A label to show beside the profile. The demo uses it to mark its deliberate N+1 endpoint. */
  note: string | null;
}

export interface Profile extends ProfileSummary {
  /** The code or the class of the error that ended it. */
  error: string | null;
  /** In the order in which they were requested. A long profile keeps only the first ones: see `statementCount`. */
  statements: ProfiledStatement[];
  transactions: ProfiledTransaction[];
  repeats: RepeatedStatement[];
}

/**
 * A statement is requested `startMs` into the profile, waits `waitedMs` for a connection, and runs for `durationMs`.
 */
export interface ProfiledStatement {
  /** The id of its `StatementShape`. */
  shape: string;
  /** With `?` for every value. */
  sql: string;
  /** The bound values as text, if the application has opted in. */
  params: string[] | null;
  tenant: string | null;
  source: 'application' | 'introspection';
  startMs: number;
  waitedMs: number;
  durationMs: number;
  rowCount: number | null;
  /** An error's code. */
  error: string | null;
  /** An index into `transactions`. */
  transaction: number | null;
}

/** The times mean the same as a statement's. `open` means that the transaction had not ended when the profile did. */
export interface ProfiledTransaction {
  startMs: number;
  waitedMs: number;
  durationMs: number;
  outcome: 'commit' | 'rollback' | 'open';
}

/** An N+1: one SELECT, sent again and again. */
export interface RepeatedStatement {
  shape: string;
  sql: string;
  count: number;
  totalMs: number;
  /** The application's code that sent it, as `src/orders.service.ts:42:7`, if that was found. */
  caller: string | null;
}

export interface StatementsQuery extends PageQuery, WindowQuery {
  /** Matches part of the SQL, ignoring letter case. */
  search?: string;
  /** The largest first. `total` by default. */
  sort?: 'total' | 'count' | 'p50' | 'p95' | 'p99' | 'errors';
}

/** Totals for all statements with the same SQL apart from values, including those whose profile was not kept. */
export interface StatementShape {
  id: string;
  sql: string;
  count: number;
  errors: number;
  totalMs: number;
  p50Ms: number;
  p95Ms: number;
  p99Ms: number;
  maxMs: number;
  /** Up to ten that cost most, the costliest first. */
  tenants: { id: string; count: number; totalMs: number }[];
  explainable: boolean;
}

export interface PlanQuery {
  /** By default, the tenant that costs most. */
  tenant?: string;
}

export interface Plan {
  tenant: string;
  engine: Engine;
  sql: string;
  /** The engine's plan, to show in a fixed-width font with its indentation. */
  lines: string[];
  /** What to bear in mind when reading it. */
  caveat: string | null;
}

/** A `delayed` job waits for its next attempt, or for its time in a schedule. */
export type JobState = 'waiting' | 'active' | 'delayed' | 'completed' | 'failed';
export type JobCounts = Record<JobState, number>;

export interface JobsQuery extends PageQuery {
  state?: JobState;
}

export interface JobsPage extends Page<Job> {
  counts: JobCounts;
  /** With none, jobs wait until `tenon worker` is started. */
  hasWorker: boolean;
}

export interface Job {
  id: string;
  /** `warm-tenant`, `warm-all`, `check-tenant`, `check-all` or `migrate-tenant`. */
  name: string;
  tenant: string | null;
  state: JobState;
  progress: { done: number; total: number } | null;
  /** Tries that have ended. */
  attempts: number;
  /** What it did, in a few words. */
  outcome: string | null;
  /** As `CODE: message`. A completed `migrate-tenant` has one if its migration failed. */
  error: string | null;
  retryable: boolean;
  addedAt: string;
  finishedAt: string | null;
}

/** `warm-all` reads every active tenant's schema into the cache, with one job for each tenant. */
export type NewJob = { name: 'warm-all' } | { name: 'warm-tenant'; tenant: string };

/** `edited`: a file has changed since it was applied. `unreadable`: the history cannot be read. */
export type MigrationState = 'current' | 'pending' | 'unfinished' | 'edited' | 'unreadable';

export interface Migrations {
  /** False when there is no folder of migrations. The other fields are then empty. */
  enabled: boolean;
  /** Oldest first, with the number of tenants that have each. */
  migrations: { name: string; applied: number }[];
  byState: Record<MigrationState, number>;
  /** Tenants whose history has yet to be read; ask again. */
  unread: number;
  /** The latest run that this admin started. */
  run: MigrationRun | null;
}

export interface MigrationTenantsQuery extends PageQuery {
  search?: string;
  state?: MigrationState;
  outcome?: RunOutcome['status'];
}

export interface TenantMigration {
  id: string;
  state: MigrationState;
  /** The newest migration that has been applied. */
  version: string | null;
  pending: string[];
  edited: string[];
  /** Why a migration is unfinished, or the history unreadable. */
  error: string | null;
  /** `null` if it had no part in the latest run. */
  outcome: RunOutcome | null;
}

export interface RunOutcome {
  status: 'waiting' | 'running' | 'ok' | 'failed' | 'skipped';
  applied: string[];
  error: string | null;
}

export interface NewMigrationRun {
  /** All by default. */
  tenants?: string[];
  /** Reports what would be applied, and changes nothing. */
  dryRun?: boolean;
}

export interface MigrationRun {
  state: 'running' | 'finished';
  dryRun: boolean;
  startedAt: string;
  finishedAt: string | null;
  /** Tenants, by outcome. Together they make `total`. */
  counts: Record<RunOutcome['status'], number>;
  total: number;
  /** Why it stopped early: the first tenant failed, too many failed, or the admin was stopped. */
  halted: 'canary' | 'failures' | 'signal' | null;
  /** The error that stopped the whole run, as `CODE: message`. */
  error: string | null;
}
