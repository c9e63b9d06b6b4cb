import { Get, Inject, Query } from '@nestjs/common';
import type { JobRunner } from '@tenon/jobs';
import { GuardedController } from '../access/controllers';
import type { Overview } from '../api/contract';
import { errorText } from '../api/refusal';
import { checked, type Parsed, WindowQuery } from '../api/requests';
import { countByStatus, Fleet, groupByFingerprint } from '../fleet/fleet';
import { describeJob } from '../jobs/describe-job';
import { liveIn, Reports } from '../profiles/reports';
import { JOBS } from '../settings/injection-tokens';
import { trafficIn } from './traffic';

@GuardedController('api/overview')
export class OverviewController {
  constructor(
    @Inject(Fleet) private readonly fleet: Fleet,
    @Inject(Reports) private readonly reports: Reports,
    @Inject(JOBS) private readonly jobs: JobRunner,
  ) {}

  /** The overview is needed most during an outage, so each part may fail without failing the others. */
  @Get()
  async overview(@Query(checked(WindowQuery)) { minutes }: Parsed<typeof WindowQuery>): Promise<Overview> {
    const warnings: string[] = [];
    const missing = (what: string) => (error: unknown) =>
      void warnings.push(`${what} cannot be read. ${errorText(error)}`);
    const [members = [], reports = [], [jobs, failed] = [null, []]] = await Promise.all([
      this.fleet.all().catch(missing('The tenants')),
      this.reports.ofLast(minutes).catch(missing('The profiles')),
      Promise.all([this.jobs.counts(), this.jobs.list({ state: 'failed', limit: 5 })]).catch(missing('The jobs')),
    ]);
    const live = liveIn(reports);
    return {
      tenants: { total: members.length, byStatus: countByStatus(members) },
      versions: groupByFingerprint(members).map(([fingerprint, { length }]) => ({ fingerprint, tenants: length })),
      connections: live.flatMap(({ process, readings }) =>
        readings.connections.map((usage) => ({ process, ...usage })),
      ),
      ...trafficIn(reports, minutes, Date.now()),
      processes: live.map(({ process, at, sampleRate }) => ({
        name: process,
        lastSeenAt: new Date(at).toISOString(),
        sampleRate,
      })),
      jobs,
      failedJobs: failed.map(describeJob),
      warnings,
    };
  }
}
