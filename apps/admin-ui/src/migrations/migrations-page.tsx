import type { MigrationRun, TenantMigration } from '@tenon/admin';
import { GitCommitVertical } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { useAnswer } from '../api/use-answer';
import { useList } from '../api/use-list';
import { useAddress } from '../navigation/use-address';
import { NOTHING, plural } from '../text/format';
import { StateLabel } from '../ui/badge';
import { DataTable, type TableColumn } from '../ui/data-table';
import { SearchBox, SelectFilter } from '../ui/filters';
import { TenantLink } from '../ui/links';
import { Page } from '../ui/page';
import { Empty, Loaded, NoMatch } from '../ui/states';
import { FleetActions, MigrateTenant } from './migration-actions';
import { MIGRATION_STATES, OUTCOMES, RunCard, StatusCard } from './migration-cards';

const REFRESH = { busy: 700, idle: 4000 };

export function MigrationsPage(): ReactNode {
  const migrations = useAnswer(
    'GET /api/migrations',
    {},
    {
      every: (last) => (last?.run?.state === 'running' || last?.unread ? REFRESH.busy : REFRESH.idle),
    },
  );
  return (
    <Page title="Migrations" fills actions={migrations.data?.enabled && <FleetActions run={migrations.data.run} />}>
      <Loaded from={migrations}>
        {(data) =>
          data.enabled ? (
            <>
              <div className="columns">
                <StatusCard {...data} />
                <RunCard run={data.run} />
              </div>
              <TenantStatuses run={data.run} busy={data.run?.state === 'running' || data.unread > 0} />
            </>
          ) : (
            <Empty icon={GitCommitVertical} title="There is no folder of migrations">
              Put files such as <code>001_create_orders.sql</code> in a folder named <code>migrations</code> beside the
              configuration, and start the admin again.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function TenantStatuses({ run, busy }: { run: MigrationRun | null; busy: boolean }): ReactNode {
  const address = useAddress();
  const filters = {
    search: address.get('search')?.trim() || undefined,
    state: address.oneOf('state', MIGRATION_STATES),
    outcome: address.oneOf('outcome', OUTCOMES),
  };
  const tenants = useList('GET /api/migrations/tenants', filters, busy ? REFRESH.busy : REFRESH.idle);
  const { refetch } = tenants;
  // The last refresh of a run may have come just before its end.
  useEffect(() => {
    if (!busy) void refetch();
  }, [busy, refetch]);

  const columns: TableColumn<TenantMigration>[] = [
    { title: 'Tenant', width: 140, grows: 1, cell: ({ id }) => <TenantLink id={id} /> },
    { title: 'State', width: 115, cell: ({ state }) => <StateLabel state={state} /> },
    {
      title: 'Newest applied',
      width: 170,
      grows: 1,
      cell: ({ version }) => <code title={version ?? undefined}>{version ?? NOTHING}</code>,
    },
    {
      title: 'Latest run',
      width: 105,
      cell: ({ outcome }) =>
        outcome ? <StateLabel state={outcome.status} /> : <span className="muted">{NOTHING}</span>,
    },
    {
      title: 'Detail',
      width: 240,
      grows: 3,
      cell: (tenant) => <Detail tenant={tenant} dryRun={run?.dryRun ?? false} />,
    },
    { title: 'Actions', width: 112, numeric: true, cell: (tenant) => <MigrateTenant tenant={tenant} /> },
  ];
  const empty = Object.values(filters).some(Boolean) ? (
    <NoMatch what="tenant" filters={filters} />
  ) : (
    <Empty title={busy ? "Reading the tenants' histories" : 'There is no tenant to migrate'} />
  );

  return (
    <>
      <div className="toolbar">
        <SearchBox label="Search tenants" />
        <SelectFilter name="state" label="State" choices={MIGRATION_STATES} />
        <SelectFilter name="outcome" label="Outcome" choices={OUTCOMES} />
        <output>{tenants.data && plural(tenants.data.first.total, 'tenant')}</output>
      </div>
      <Loaded from={tenants}>
        {({ items }) =>
          items.length === 0 ? (
            empty
          ) : (
            <DataTable
              key={JSON.stringify(filters)}
              label="Tenants"
              columns={columns}
              rows={items}
              keyOf={({ id }) => id}
              onNearEnd={tenants.loadMore}
            />
          )
        }
      </Loaded>
    </>
  );
}

function Detail({
  tenant: { error, outcome, pending, edited },
  dryRun,
}: {
  tenant: TenantMigration;
  dryRun: boolean;
}): ReactNode {
  const problem = outcome?.error ?? error;
  const lists: [string, string[]][] = [
    ['Edited since applied:', edited],
    [dryRun ? 'Would apply' : 'Applied', outcome?.applied ?? []],
    ['Pending:', pending],
  ];
  const text =
    problem ?? lists.flatMap(([label, names]) => (names.length > 0 ? `${label} ${names.join(', ')}` : []))[0];
  return (
    <span className={problem ? 'text-bad' : 'muted'} title={text}>
      {text}
    </span>
  );
}
