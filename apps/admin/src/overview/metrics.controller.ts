import { Get, Header, Inject } from '@nestjs/common';
import type { JobRunner } from '@tenon/jobs';
import { type Metric, metricsOf, prometheusText } from '@tenon/profiler';
import { GuardedController } from '../access/controllers';
import { countByStatus, Fleet } from '../fleet/fleet';
import { liveIn, Reports } from '../profiles/reports';
import { JOBS } from '../settings/injection-tokens';

@GuardedController('metrics')
export class MetricsController {
  constructor(
    @Inject(Fleet) private readonly fleet: Fleet,
    @Inject(Reports) private readonly reports: Reports,
    @Inject(JOBS) private readonly jobs: JobRunner,
  ) {}

  @Get()
  @Header('Content-Type', 'text/plain; version=0.0.4; charset=utf-8')
  async metrics(): Promise<string> {
    const [members, reports, jobs] = await Promise.all([this.fleet.all(), this.reports.ofLast(1), this.jobs.counts()]);
    const versions = new Set(members.flatMap(({ fingerprint }) => fingerprint ?? []));
    return prometheusText([
      gaugeBy('tenants', 'Tenants.', 'status', countByStatus(members)),
      {
        name: 'schema_versions',
        type: 'gauge',
        help: 'Different schemas in the cache.',
        samples: [[{}, versions.size]],
      },
      gaugeBy('jobs', 'Jobs in the queues.', 'state', jobs),
      ...metricsOf(liveIn(reports).map(({ process, readings }) => ({ labels: { process }, readings }))),
    ]);
  }
}

function gaugeBy(name: string, help: string, label: string, counts: Record<string, number>): Metric {
  return {
    name,
    type: 'gauge',
    help,
    samples: Object.entries(counts).map(([value, count]) => [{ [label]: value }, count]),
  };
}
