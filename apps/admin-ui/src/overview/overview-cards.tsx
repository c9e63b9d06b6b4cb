import type { Overview } from '@tenon/admin';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { paths } from '../navigation/paths';
import { TENANT_STATUSES } from '../tenants/tenant-words';
import { count, percent, plural } from '../text/format';
import { Ago } from '../ui/ago';
import { Badge, TONES } from '../ui/badge';
import { Bar, Breakdown } from '../ui/figures';
import { TenantLink, VersionLink } from '../ui/links';
import { Card } from '../ui/page';
import { PlainTable } from '../ui/plain-table';

const VERSIONS_SHOWN = 6;

export function FleetCard({ tenants, versions }: Pick<Overview, 'tenants' | 'versions'>): ReactNode {
  const byStatus = TENANT_STATUSES.map((status) => ({
    label: status,
    tone: TONES[status],
    value: tenants.byStatus[status],
    href: paths.tenants({ status }),
  }));
  return (
    <Card title="Tenants by state and schema version" aside={<Link href={paths.schemas()}>All versions</Link>}>
      <Breakdown parts={byStatus} />
      <ul className="shares">
        {versions.slice(0, VERSIONS_SHOWN).map(({ fingerprint, tenants: value }) => (
          <li key={fingerprint}>
            {fingerprint ? <VersionLink fingerprint={fingerprint} /> : <span className="muted">not cached</span>}
            <Bar parts={[{ value, tone: fingerprint ? 'info' : 'neutral' }]} total={tenants.total} />
            <Link href={paths.tenants({ fingerprint: fingerprint ?? 'none' })}>{plural(value, 'tenant')}</Link>
          </li>
        ))}
      </ul>
      {versions.length > VERSIONS_SHOWN && (
        <p className="muted">and {plural(versions.length - VERSIONS_SHOWN, 'rarer version')}</p>
      )}
    </Card>
  );
}

export function ConnectionsCard({ connections }: Pick<Overview, 'connections'>): ReactNode {
  return (
    <Card title="Connections" aside="A budget holds for one process" flush>
      {connections.length === 0 ? (
        <p className="blank">No process has opened a connection yet.</p>
      ) : (
        <PlainTable
          label="Connections by server"
          rows={connections}
          numeric={['In use', 'Open', 'Waiting']}
          columns={{
            Server: ({ server, process }) => (
              <>
                {server}
                <small>{process}</small>
              </>
            ),
            Budget: ({ inUse, open, max }) => (
              <Bar
                total={max}
                parts={[
                  { value: inUse, tone: inUse < max ? 'info' : 'bad' },
                  { value: open - inUse, tone: 'neutral' },
                ]}
              />
            ),
            'In use': ({ inUse, max }) => `${count(inUse)} of ${count(max)}`,
            Open: ({ open }) => count(open),
            Waiting: ({ waiting }) => (waiting > 0 ? <Badge tone="bad">{count(waiting)}</Badge> : 0),
          }}
        />
      )}
    </Card>
  );
}

export function FailedJobsCard({ jobs, failedJobs }: Pick<Overview, 'jobs' | 'failedJobs'>): ReactNode {
  return (
    <Card title="Failed jobs" aside={<Link href={paths.jobs()}>All jobs</Link>} flush>
      {failedJobs.length === 0 ? (
        <p className="blank">
          {jobs ? 'No job has failed.' : 'The queue cannot be reached. Check that Redis is running.'}
        </p>
      ) : (
        <PlainTable
          label="The newest failed jobs"
          rows={failedJobs}
          columns={{
            Job: ({ id, name }) => (
              <Link className="nowrap" href={paths.jobs({ state: 'failed', job: id })}>
                {name}
              </Link>
            ),
            Tenant: ({ tenant }) => <TenantLink id={tenant} />,
            Error: ({ error }) => <span className="text-bad clamp">{error}</span>,
          }}
        />
      )}
    </Card>
  );
}

export function ProcessesCard({
  processes,
  droppedProfiles,
}: Pick<Overview, 'processes' | 'droppedProfiles'>): ReactNode {
  const dropped = droppedProfiles > 0 && <Badge tone="warn">{plural(droppedProfiles, 'profile')} dropped</Badge>;
  return (
    <Card title="Reporting processes" aside={dropped} flush>
      {processes.length === 0 ? (
        <p className="blank">
          None. A process reports once its ORM has <code>profiler: true</code>.
        </p>
      ) : (
        <PlainTable
          label="Processes"
          rows={processes}
          numeric={['Sampled', 'Last report']}
          columns={{
            Process: ({ name }) => name,
            Sampled: ({ sampleRate }) => percent(sampleRate),
            'Last report': ({ lastSeenAt }) => <Ago instant={lastSeenAt} />,
          }}
        />
      )}
    </Card>
  );
}
