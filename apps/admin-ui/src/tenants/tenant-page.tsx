import type { TenantDetail } from '@tenon/admin';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAnswer } from '../api/use-answer';
import { MigrateTenant } from '../migrations/migration-actions';
import { MigrationFacts } from '../migrations/migration-facts';
import { paths } from '../navigation/paths';
import { useAddress } from '../navigation/use-address';
import { ProfileFlags } from '../profiles/profile-flags';
import { SchemaExplorer } from '../schemas/schema-explorer';
import { count, duration, ENGINE_NAMES } from '../text/format';
import { Ago } from '../ui/ago';
import { Note, StateLabel } from '../ui/badge';
import { Facts } from '../ui/figures';
import { VersionLink } from '../ui/links';
import { Card, Page, Tabs } from '../ui/page';
import { PlainTable } from '../ui/plain-table';
import { Loaded } from '../ui/states';
import { TenantActions } from './tenant-actions';
import { PLACEMENTS } from './tenant-words';

export function TenantPage({ id, tab }: { id: string; tab: 'details' | 'schema' }): ReactNode {
  const tenant = useAnswer('GET /api/tenants/:id', { params: { id } }, { every: 3000 });
  const address = useAddress();
  const [view, table] = [address.oneOf('view', ['diagram']), address.get('table')];
  const tabs = [
    { title: 'Details', href: paths.tenant(id), current: tab === 'details' },
    { title: 'Tables', href: paths.tenantSchema(id, { table }), current: tab === 'schema' && !view },
    { title: 'Diagram', href: paths.tenantSchema(id, { view: 'diagram', table }), current: tab === 'schema' && !!view },
  ];
  return (
    <Page
      title={id}
      parent={{ title: 'Tenants', href: paths.tenants() }}
      badges={
        tenant.data && (
          <>
            <StateLabel state={tenant.data.status} />
            <Note text={tenant.data.note} />
          </>
        )
      }
      actions={tenant.data && <TenantActions tenant={tenant.data} />}
      fills={tab === 'schema'}
    >
      <Tabs label="Views of the tenant" tabs={tabs} />
      <Loaded from={tenant}>
        {(data) => (tab === 'schema' ? <TenantSchema id={id} /> : <Details tenant={data} />)}
      </Loaded>
    </Page>
  );
}

function TenantSchema({ id }: { id: string }): ReactNode {
  const schema = useAnswer('GET /api/tenants/:id/schema', { params: { id } });
  return <Loaded from={schema}>{(snapshot) => <SchemaExplorer snapshot={snapshot} />}</Loaded>;
}

function Details({ tenant }: { tenant: TenantDetail }): ReactNode {
  const { fingerprint, cachedAt, migrations } = tenant;
  return (
    <>
      <div className="columns">
        <Card title="Placement and cache">
          <Facts
            of={{
              Server: `${tenant.server} (${ENGINE_NAMES[tenant.engine]})`,
              Placement: PLACEMENTS[tenant.placement],
              Database: tenant.database,
              Schema: tenant.schema,
              'Schema version': fingerprint ? (
                <VersionLink fingerprint={fingerprint} />
              ) : (
                <span className="muted">Not cached. Warm it, or it is read on its next use.</span>
              ),
              Cached: cachedAt && <Ago instant={cachedAt} />,
            }}
          />
        </Card>
        <Card title="Migrations" aside={migrations && <MigrateTenant tenant={migrations} />}>
          {migrations ? (
            <MigrationFacts tenant={migrations} />
          ) : (
            <p className="muted">
              There is no folder of migrations. <Link href={paths.migrations()}>See how to start one</Link>.
            </p>
          )}
        </Card>
      </div>
      <LatestProfiles tenant={tenant.id} />
    </>
  );
}

function LatestProfiles({ tenant }: { tenant: string }): ReactNode {
  const profiles = useAnswer('GET /api/profiles', { query: { tenant, limit: 10 } }, { every: 5000 });
  return (
    <Card title="Latest profiles" aside={<Link href={paths.profiles({ tenant })}>All its profiles</Link>} flush>
      <Loaded from={profiles}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="blank">No request or job of this tenant has been profiled lately.</p>
          ) : (
            <PlainTable
              label="Profiles"
              rows={items}
              numeric={['Statements', 'Duration', 'Started']}
              columns={{
                Name: (profile) => (
                  <span className="row">
                    <Link href={paths.profile(profile.id)}>{profile.name}</Link>
                    <ProfileFlags profile={profile} />
                  </span>
                ),
                Statements: ({ statementCount }) => count(statementCount),
                Duration: ({ durationMs }) => duration(durationMs),
                Started: ({ startedAt }) => <Ago instant={startedAt} />,
              }}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
