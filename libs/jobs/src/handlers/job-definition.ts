import type { MigrationHost } from '@tenon/orm';

/** What jobs use of the ORM. Migrating needs the most, and the other jobs use a part of that. */
export type JobHost = MigrationHost;

export interface JobProgress {
  readonly done: number;
  readonly total: number;
}

export type ReportProgress = (progress: JobProgress) => void;

/** A job that names a tenant waits its turn on that tenant's server. An ORM without tenants names none. */
export interface TenantJobData {
  readonly tenant?: string | undefined;
}

/** How a job queues further jobs. Returns their ids. */
export interface JobAdder {
  addAll(name: 'warm-tenant' | 'check-tenant', data: readonly TenantJobData[]): Promise<string[]>;
}

/** Data and result travel as JSON. A job runs again if its worker dies, so running it twice must do no harm. */
export interface JobDefinition<Data, Result> {
  /** Tries in all, if not the runner's three. */
  readonly attempts?: number;
  /** Routine work: it lets other jobs go first, and leaves no record unless it fails, so it cannot be waited for. */
  readonly background?: boolean;
  run(host: JobHost, data: Data, progress: ReportProgress, jobs: JobAdder): Promise<Result>;
}
