import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Server } from '@tenon/db-adapter';
import type { JobRunner } from '@tenon/jobs';
import { type Delegate, migrateFleet, type MigrationHost, performDelegatedTask, readMigrations } from '@tenon/orm';
import { detached } from '@tenon/scope';
import type { MigrationRun, NewMigrationRun, RunOutcome } from '../api/contract';
import { errorText, Refusal, shownError } from '../api/refusal';
import { Fleet, isSetUp, LONE_TENANT, type FleetTenant } from '../fleet/fleet';
import { JOBS, KERNEL } from '../settings/injection-tokens';
import { MigrationStatuses } from './migration-statuses';

/** Seconds for which a tenant's job waits if the workers have gone. */
const PATIENCE = 30;
const AT_ONCE = 4;

interface RunsHost extends MigrationHost {
  readonly servers: ReadonlyMap<string, Server>;
}

interface Run extends Omit<MigrationRun, 'counts' | 'total'> {
  readonly members: ReadonlyMap<string, FleetTenant>;
  /** By location, which tenants in shared tables have in common. */
  readonly outcomes: Map<string, RunOutcome>;
}

/** Migrates the fleet in the background, one run at a time, and knows how far the latest has got. */
@Injectable()
export class MigrationRuns implements OnModuleDestroy {
  readonly #stop = new AbortController();
  #run: Run | undefined;
  #ended: Promise<void> | undefined;

  constructor(
    @Inject(KERNEL) private readonly host: RunsHost,
    @Inject(JOBS) private readonly jobs: JobRunner,
    @Inject(Fleet) private readonly fleet: Fleet,
    @Inject(MigrationStatuses) private readonly statuses: MigrationStatuses,
  ) {}

  get latest(): MigrationRun | null {
    if (!this.#run) return null;
    const { members, outcomes: _outcomes, ...run } = this.#run;
    const counts = { waiting: 0, running: 0, ok: 0, failed: 0, skipped: 0 };
    for (const member of members.values()) counts[this.outcomeOf(member)!.status]++;
    return { ...run, counts, total: members.size };
  }

  outcomeOf({ id, tenant }: FleetTenant): RunOutcome | null {
    const run = this.#run;
    if (!run?.members.has(id)) return null;
    return (
      run.outcomes.get(tenant.location) ?? {
        status: run.state === 'running' ? 'waiting' : 'skipped',
        applied: [],
        error: null,
      }
    );
  }

  async start({ tenants, dryRun = false }: NewMigrationRun): Promise<MigrationRun> {
    await readMigrations(this.host.settings);
    this.fleet.changed();
    const all = await this.fleet.all();
    const known = new Map(all.map((member) => [member.id, member]));
    const chosen = tenants ? [] : all.filter(isSetUp);
    for (const id of tenants ?? []) chosen.push(known.get(id) ?? (await this.fleet.get(id)));
    // A dry run is no job, or the list of jobs would show migrations that were not applied.
    const queued = !dryRun && (await this.jobs.hasWorker().catch(() => false));
    if (this.#run?.state === 'running')
      throw new Refusal(409, 'ALREADY_RUNNING', 'Another run of the migrations is under way. Wait for it to finish.');

    const run: Run = (this.#run = {
      state: 'running',
      dryRun,
      startedAt: new Date().toISOString(),
      finishedAt: null,
      halted: null,
      error: null,
      members: new Map(chosen.map((member) => [member.id, member])),
      outcomes: new Map(),
    });
    this.#ended = detached(() => this.#perform(run, queued));
    return this.latest!;
  }

  /** The tenants that have begun finish, and the rest are skipped. */
  async onModuleDestroy(): Promise<void> {
    this.#stop.abort();
    await this.#ended;
  }

  async #perform(run: Run, queued: boolean): Promise<void> {
    const { host } = this;
    const spare = Math.min(...[...host.servers.values()].map(({ budget }) => budget.usage.max - 1));
    const options = {
      tenants: host.directory && [...run.members.keys()],
      dryRun: run.dryRun,
      concurrency: Math.max(1, Math.min(AT_ONCE, spare)),
      signal: this.#stop.signal,
    };
    const migrate: Delegate = queued ? this.#throughWorkers : (id, task) => performDelegatedTask(host, id, task);
    try {
      run.halted = (await migrateFleet(host, 'run', options, this.#watching(run, migrate))).halted;
    } catch (error) {
      run.error = errorText(error);
    }
    run.state = 'finished';
    run.finishedAt = new Date().toISOString();
  }

  #watching({ members, outcomes }: Run, migrate: Delegate): Delegate {
    return async (id, task) => {
      const { tenant } = members.get(id ?? LONE_TENANT)!;
      outcomes.set(tenant.location, { status: 'running', applied: [], error: null });
      const result = await migrate(id, task).catch((error: unknown) => ({ done: [], error: errorText(error) }));
      const status = result.error === null ? 'ok' : 'failed';
      outcomes.set(tenant.location, { status, applied: [...result.done], error: shownError(result.error) });
      this.statuses.forget(tenant);
      this.fleet.changed();
      return result;
    };
  }

  readonly #throughWorkers: Delegate = async (tenant, task) => {
    const id = await this.jobs.add('migrate-tenant', { tenant, task });
    const [job] = await this.jobs.wait<'migrate-tenant'>([id], { patience: PATIENCE });
    return job!.result ?? { done: [], error: job!.error ?? 'The job failed.' };
  };
}
