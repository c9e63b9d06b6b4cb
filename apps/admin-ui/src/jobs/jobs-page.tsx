import type { Job, JobState } from '@tenon/admin';
import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useList } from '../api/use-list';
import { useAddress } from '../navigation/use-address';
import { count } from '../text/format';
import { Ago } from '../ui/ago';
import { DataTable, type TableColumn } from '../ui/data-table';
import { SegmentedFilter } from '../ui/filters';
import { TenantLink } from '../ui/links';
import { Page } from '../ui/page';
import { Callout, Empty, Loaded, NoMatch } from '../ui/states';
import { RetryJob, WarmAll } from './job-actions';
import { JobDialog, JobProgress, JobStateLabel } from './job-dialog';

const STATES: JobState[] = ['active', 'waiting', 'delayed', 'completed', 'failed'];

export function JobsPage(): ReactNode {
  const address = useAddress();
  const state = address.oneOf('state', STATES);
  const opened = address.get('job');
  const jobs = useList('GET /api/jobs', { state }, 1500);
  const summary = jobs.data?.first;

  const columns: TableColumn<Job>[] = [
    { title: 'Job', width: 140, cell: ({ id, name }) => <Link href={address.with({ job: id })}>{name}</Link> },
    { title: 'Tenant', width: 130, grows: 1, cell: ({ tenant }) => <TenantLink id={tenant} /> },
    { title: 'State', width: 115, cell: (job) => <JobStateLabel job={job} /> },
    { title: 'Outcome', width: 240, grows: 4, cell: outcomeOf },
    { title: 'Attempts', width: 84, numeric: true, cell: ({ attempts }) => attempts },
    { title: 'Added', width: 100, numeric: true, cell: ({ addedAt }) => <Ago instant={addedAt} /> },
    { title: 'Actions', width: 100, numeric: true, cell: (job) => <RetryJob job={job} /> },
  ];
  const choices = STATES.map((name) => [name, summary ? `${name} ${count(summary.counts[name])}` : name] as const);
  const empty = state ? (
    <NoMatch what="job" filters={{ state }} />
  ) : (
    <Empty icon={ListChecks} title="No jobs yet">
      Jobs warm the cache, check for changed schemas and migrate tenants. Warm all starts one.
    </Empty>
  );

  return (
    <Page title="Jobs" fills actions={<WarmAll />}>
      <div className="toolbar">
        <SegmentedFilter name="state" label="State" choices={[['', 'all'], ...choices]} />
      </div>
      {summary?.hasWorker === false && (
        <Callout tone="warn">
          No worker is running, so jobs wait. Start one with <code>tenon worker</code>.
        </Callout>
      )}
      <Loaded from={jobs}>
        {({ items }) =>
          items.length === 0 ? (
            empty
          ) : (
            <DataTable
              key={state}
              label="Jobs"
              columns={columns}
              rows={items}
              keyOf={({ id }) => id}
              selected={opened}
              onNearEnd={jobs.loadMore}
            />
          )
        }
      </Loaded>
      {opened && <JobDialog id={opened} onClose={() => address.set({ job: undefined })} />}
    </Page>
  );
}

function outcomeOf({ state, error, outcome, progress }: Job): ReactNode {
  if (state === 'active' && progress) return <JobProgress {...progress} />;
  return (
    <span className={error ? 'text-bad' : 'muted'} title={error ?? outcome ?? undefined}>
      {error ?? outcome}
    </span>
  );
}
