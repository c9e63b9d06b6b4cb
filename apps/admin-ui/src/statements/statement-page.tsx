import type { StatementShape } from '@tenon/admin';
import { Activity } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAnswer } from '../api/use-answer';
import { paths } from '../navigation/paths';
import { count, duration } from '../text/format';
import { Bar, Stat, Stats } from '../ui/figures';
import { TenantLink } from '../ui/links';
import { Card, Page } from '../ui/page';
import { PlainTable } from '../ui/plain-table';
import { SqlBlock } from '../ui/sql';
import { Loaded } from '../ui/states';
import { TimeWindow, useMinutes } from '../ui/time-window';
import { PlanCard } from './plan-card';

export function StatementPage({ id }: { id: string }): ReactNode {
  const input = { params: { id }, query: { minutes: useMinutes() } };
  const shape = useAnswer('GET /api/statements/:id', input, { every: 5000, keepPrevious: true });
  const senders = (
    <Link className="button" href={paths.profiles({ statement: id })}>
      <Activity /> Profiles that sent it
    </Link>
  );
  return (
    <Page
      title="Statement"
      parent={{ title: 'Statements', href: paths.statements() }}
      actions={
        <>
          {senders}
          <TimeWindow />
        </>
      }
    >
      <Loaded from={shape}>
        {(data) => (
          <>
            <SqlBlock sql={data.sql} />
            <Stats>
              <Stat label="Count" value={count(data.count)} detail={`${count(data.errors)} failed`} />
              <Stat label="Total" value={duration(data.totalMs)} detail={`slowest ${duration(data.maxMs)}`} />
              <Stat label="p50" value={duration(data.p50Ms)} />
              <Stat label="p95" value={duration(data.p95Ms)} />
              <Stat label="p99" value={duration(data.p99Ms)} />
            </Stats>
            <PlanCard shape={data} />
            <CostliestTenants {...data} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function CostliestTenants({ tenants, totalMs: whole }: StatementShape): ReactNode {
  return (
    <Card title="Tenants that cost most" flush>
      {tenants.length === 0 ? (
        <p className="blank">It was sent outside any tenant's scope.</p>
      ) : (
        <PlainTable
          label="Cost by tenant"
          rows={tenants}
          numeric={['Count', 'Mean', 'Total']}
          columns={{
            Tenant: ({ id }) => <TenantLink id={id} />,
            'Share of the total': ({ totalMs }) => <Bar total={whole} parts={[{ value: totalMs, tone: 'info' }]} />,
            Count: (tenant) => count(tenant.count),
            Mean: (tenant) => duration(tenant.totalMs / tenant.count),
            Total: ({ totalMs }) => duration(totalMs),
          }}
        />
      )}
    </Card>
  );
}
