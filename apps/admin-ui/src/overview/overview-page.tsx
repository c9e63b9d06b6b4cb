import type { Overview } from '@tenon/admin';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/use-answer';
import { count, duration, NOTHING, percent, plural } from '../text/format';
import { Stat, Stats } from '../ui/figures';
import { Page } from '../ui/page';
import { Callout, Loaded } from '../ui/states';
import { TimeWindow, useMinutes } from '../ui/time-window';
import { ConnectionsCard, FailedJobsCard, FleetCard, ProcessesCard } from './overview-cards';
import { TrafficCharts } from './traffic-charts';

export function OverviewPage(): ReactNode {
  const query = { minutes: useMinutes() };
  const overview = useAnswer('GET /api/overview', { query }, { every: 2000, keepPrevious: true });
  return (
    <Page title="Overview" actions={<TimeWindow />}>
      <Loaded from={overview}>
        {(data) => (
          <>
            {data.warnings.map((warning) => (
              <Callout key={warning} tone="warn">
                {warning}
              </Callout>
            ))}
            <Headlines {...data} />
            <TrafficCharts series={data.series} reporting={data.processes.length > 0} />
            <div className="columns">
              <FleetCard tenants={data.tenants} versions={data.versions} />
              <ConnectionsCard connections={data.connections} />
              <FailedJobsCard jobs={data.jobs} failedJobs={data.failedJobs} />
              <ProcessesCard processes={data.processes} droppedProfiles={data.droppedProfiles} />
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Headlines({ tenants, versions, statements, cache, jobs }: Overview): ReactNode {
  const known = versions.filter(({ fingerprint }) => fingerprint !== null).length;
  return (
    <Stats>
      <Stat
        label="Tenants"
        value={count(tenants.total)}
        detail={known > 0 ? `on ${plural(known, 'schema version')}` : 'no schema is cached'}
      />
      <Stat label="Statements" value={count(statements.count)} detail={`${count(statements.errors)} failed`} />
      <Stat
        label="Latency, p95"
        value={duration(statements.p95Ms)}
        detail={
          statements.count > 0
            ? `p50 ${duration(statements.p50Ms)} · p99 ${duration(statements.p99Ms)}`
            : 'no statements'
        }
      />
      <Stat
        label="Schema cache hit rate"
        value={percent(cache.hitRate)}
        detail={`${plural(cache.hits, 'hit')} · ${plural(cache.misses, 'miss', 'misses')}`}
      />
      <Stat
        label="Failed jobs"
        value={jobs ? count(jobs.failed) : NOTHING}
        alarming={Boolean(jobs?.failed)}
        detail={jobs ? `${count(jobs.active)} active · ${count(jobs.waiting)} waiting` : 'the queue cannot be reached'}
      />
    </Stats>
  );
}
