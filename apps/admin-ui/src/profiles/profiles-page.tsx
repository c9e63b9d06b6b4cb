import type { ProfileKind, ProfileSummary } from '@tenon/admin';
import { Activity, Pause, Play, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { useList } from '../api/use-list';
import { paths } from '../navigation/paths';
import { useAddress } from '../navigation/use-address';
import { count, duration } from '../text/format';
import { Ago } from '../ui/ago';
import { DataTable, type TableColumn } from '../ui/data-table';
import { Bar } from '../ui/figures';
import { SearchBox, SegmentedFilter, SelectFilter } from '../ui/filters';
import { TenantLink } from '../ui/links';
import { Page } from '../ui/page';
import { Empty, Loaded, NoMatch } from '../ui/states';
import { ProfileFlags } from './profile-flags';
import { ProfilerAdvice } from './profiler-advice';

const KINDS: ProfileKind[] = ['request', 'job', 'scope'];

const COLUMNS: TableColumn<ProfileSummary>[] = [
  {
    title: 'Name',
    width: 280,
    grows: 6,
    cell: (profile) => (
      <>
        <Link href={paths.profile(profile.id)} title={profile.name}>
          {profile.name}
        </Link>
        <ProfileFlags profile={profile} />
      </>
    ),
  },
  { title: 'Tenant', width: 130, grows: 1, cell: ({ tenant }) => <TenantLink id={tenant} /> },
  {
    title: 'Status',
    width: 70,
    cell: ({ status, kind, failed }) => <span className={failed ? 'text-bad' : 'muted'}>{status ?? kind}</span>,
  },
  { title: 'Statements', width: 96, numeric: true, cell: ({ statementCount }) => count(statementCount) },
  { title: 'Duration', width: 90, numeric: true, cell: ({ durationMs }) => duration(durationMs) },
  {
    title: 'In the database',
    width: 140,
    numeric: true,
    cell: ({ databaseMs, waitedMs, durationMs }) => (
      <>
        <Bar
          total={durationMs}
          parts={[
            { value: waitedMs, tone: 'warn' },
            { value: databaseMs, tone: 'info' },
          ]}
        />
        <span className="bar-figure">{duration(databaseMs)}</span>
      </>
    ),
  },
  { title: 'Started', width: 100, numeric: true, cell: ({ startedAt }) => <Ago instant={startedAt} /> },
];

export function ProfilesPage(): ReactNode {
  const address = useAddress();
  const [live, setLive] = useState(true);
  const filters = {
    search: address.get('search')?.trim() || undefined,
    only: address.oneOf('only', ['slow', 'failed', 'n-plus-one']),
    kind: address.oneOf('kind', KINDS),
    tenant: address.get('tenant'),
    statement: address.get('statement'),
  };
  const profiles = useList('GET /api/profiles', filters, live ? 2500 : Infinity);

  const pause = (
    <button type="button" className="button" onClick={() => setLive(!live)}>
      {live ? (
        <>
          <Pause /> Pause updates
        </>
      ) : (
        <>
          <Play /> Resume updates
        </>
      )}
    </button>
  );
  const removable = (name: string, text: string): ReactNode => (
    <button
      type="button"
      className="button chosen"
      title="Remove this filter"
      onClick={() => address.set({ [name]: undefined })}
    >
      <span className="clip">{text}</span> <X />
    </button>
  );
  const empty = Object.values(filters).some(Boolean) ? (
    <NoMatch what="profile" filters={filters} />
  ) : (
    <Empty icon={Activity} title="No profiles yet">
      <ProfilerAdvice />
    </Empty>
  );

  return (
    <Page title="Profiles" fills actions={pause}>
      <div className="toolbar">
        <SearchBox label="Search requests and jobs" />
        <SegmentedFilter
          name="only"
          label="Show"
          choices={[
            ['', 'All'],
            ['slow', 'Slow'],
            ['failed', 'Failed'],
            ['n-plus-one', 'N+1'],
          ]}
        />
        <SelectFilter name="kind" label="Kind" choices={KINDS} />
        {filters.tenant && removable('tenant', `Tenant: ${filters.tenant}`)}
        {filters.statement && removable('statement', 'With one statement')}
      </div>
      <Loaded from={profiles}>
        {({ items }) =>
          items.length === 0 ? (
            empty
          ) : (
            <DataTable
              key={JSON.stringify(filters)}
              label="Profiles"
              columns={COLUMNS}
              rows={items}
              keyOf={({ id }) => id}
              onNearEnd={profiles.loadMore}
            />
          )
        }
      </Loaded>
    </Page>
  );
}
