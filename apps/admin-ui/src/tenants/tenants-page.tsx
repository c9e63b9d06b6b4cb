import type { TenantSummary } from '@tenon/admin';
import { Building2, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSession } from '../api/session';
import { useAnswer } from '../api/use-answer';
import { useList } from '../api/use-list';
import { WarmAll } from '../jobs/job-actions';
import { useAddress } from '../navigation/use-address';
import { NOTHING, plural, shortFingerprint } from '../text/format';
import { READ_ONLY } from '../ui/action-button';
import { Ago } from '../ui/ago';
import { Badge, Note, StateLabel } from '../ui/badge';
import { DataTable, type TableColumn } from '../ui/data-table';
import { SearchBox, SelectFilter } from '../ui/filters';
import { TenantLink, VersionLink } from '../ui/links';
import { Page } from '../ui/page';
import { Empty, Loaded, NoMatch } from '../ui/states';
import { AddTenant } from './add-tenant';
import { NO_REGISTRY, TenantActions } from './tenant-actions';
import { locationOf, PLACEMENT_KINDS, PLACEMENTS, TENANT_STATUSES } from './tenant-words';

const nothing = <span className="muted">{NOTHING}</span>;

const COLUMNS: TableColumn<TenantSummary>[] = [
  {
    title: 'Tenant',
    width: 170,
    grows: 4,
    cell: ({ id, note }) => (
      <>
        <TenantLink id={id} />
        <Note text={note} />
      </>
    ),
  },
  { title: 'State', width: 114, cell: ({ status }) => <StateLabel state={status} /> },
  {
    title: 'Placement',
    width: 170,
    grows: 3,
    cell: (tenant) => (
      <>
        <span title={locationOf(tenant)}>{locationOf(tenant)}</span>
        {tenant.placement === 'shared' && <Badge>shared</Badge>}
      </>
    ),
  },
  {
    title: 'Schema version',
    width: 120,
    cell: ({ fingerprint }) =>
      fingerprint ? <VersionLink fingerprint={fingerprint} /> : <span className="muted">not cached</span>,
  },
  {
    title: 'Migrations',
    width: 115,
    cell: ({ migration }) => (migration ? <StateLabel state={migration} /> : nothing),
  },
  { title: 'Cached', width: 96, cell: ({ cachedAt }) => (cachedAt ? <Ago instant={cachedAt} /> : nothing) },
  { title: 'Actions', width: 120, numeric: true, cell: (tenant) => <TenantActions tenant={tenant} look="icon" /> },
];

export function TenantsPage(): ReactNode {
  const { servers, registry, access } = useSession();
  const address = useAddress();
  const filters = {
    search: address.get('search')?.trim() || undefined,
    status: address.oneOf('status', TENANT_STATUSES),
    server: address.oneOf(
      'server',
      servers.map(({ name }) => name),
    ),
    placement: address.oneOf('placement', PLACEMENT_KINDS),
    fingerprint: address.get('fingerprint'),
  };
  const tenants = useList('GET /api/tenants', filters, 3000);
  const cannotAdd = access === 'read-only' ? READ_ONLY : registry ? undefined : NO_REGISTRY;

  const add = (
    <button
      type="button"
      className="button primary"
      aria-disabled={Boolean(cannotAdd)}
      title={cannotAdd}
      onClick={() => cannotAdd ?? address.set({ add: 'tenant' })}
    >
      <Plus /> Add tenant
    </button>
  );
  const empty = Object.values(filters).some(Boolean) ? (
    <NoMatch what="tenant" filters={filters} />
  ) : (
    <Empty icon={Building2} title="There are no tenants yet">
      {registry ? (
        <>
          Add one here, or with <code>tenon tenant add</code>.
        </>
      ) : (
        <>
          List them under <code>tenants</code> in the configuration.
        </>
      )}
    </Empty>
  );

  return (
    <Page
      title="Tenants"
      fills
      actions={
        <>
          <WarmAll />
          {add}
        </>
      }
    >
      <div className="toolbar">
        <SearchBox label="Search tenants" />
        <SelectFilter name="status" label="State" choices={TENANT_STATUSES} />
        {servers.length > 1 && <SelectFilter name="server" label="Server" choices={servers.map(({ name }) => name)} />}
        <SelectFilter name="placement" label="Placement" choices={Object.entries(PLACEMENTS)} />
        <VersionFilter chosen={filters.fingerprint} />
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
              columns={COLUMNS}
              rows={items}
              keyOf={({ id }) => id}
              onNearEnd={tenants.loadMore}
            />
          )
        }
      </Loaded>
      {address.get('add') && !cannotAdd && <AddTenant onClose={() => address.set({ add: undefined })} />}
    </Page>
  );
}

function VersionFilter({ chosen }: { chosen: string | undefined }): ReactNode {
  // The overview counts what is cached. The list of schemas would read every tenant's, and leave none to filter for.
  const { data } = useAnswer('GET /api/overview', { query: { minutes: 1 } });
  const known = (data?.versions ?? []).map(({ fingerprint }) => fingerprint ?? 'none');
  const choices = [...new Set([...known, chosen ?? 'none', 'none'])].map(
    (value) => [value, value === 'none' ? 'not cached' : shortFingerprint(value)] as const,
  );
  return <SelectFilter name="fingerprint" label="Schema version" choices={choices} />;
}
