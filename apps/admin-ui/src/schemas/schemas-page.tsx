import type { SchemasPage as Versions, SchemaVersion } from '@tenon/admin';
import { Database, GitCompareArrows, Table2, Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useList } from '../api/use-list';
import { paths } from '../navigation/paths';
import { count, ENGINE_NAMES, plural, shortFingerprint } from '../text/format';
import { Badge, Note } from '../ui/badge';
import { TenantChips, TenantLink, VersionLink } from '../ui/links';
import { Card, Page } from '../ui/page';
import { PlainTable } from '../ui/plain-table';
import { Empty, Loaded } from '../ui/states';
import { DifferenceList } from './drift/difference-list';

const DIFFERENCES_SHOWN = 5;

export function SchemasPage(): ReactNode {
  const versions = useList('GET /api/schemas', {}, 5000);
  return (
    <Page
      title="Schemas"
      badges={versions.data && <span className="muted">{plural(versions.data.first.total, 'version')} in use</span>}
    >
      <Loaded from={versions}>
        {({ first, items }) => (
          <>
            {items.length === 0 && (
              <Empty icon={Database} title="No schema has been read">
                Each distinct schema among the <Link href={paths.tenants()}>tenants</Link> is listed here once.
              </Empty>
            )}
            {items.map((version) => (
              <Version key={version.fingerprint} version={version} />
            ))}
            {versions.loadMore && (
              <button type="button" className="button" onClick={versions.loadMore}>
                Show more versions
              </button>
            )}
            {first.unreadable.length > 0 && <Unreadable tenants={first.unreadable} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Version({ version }: { version: SchemaVersion }): ReactNode {
  const { fingerprint, engine, tableCount, tenantCount, baseline, differences } = version;
  return (
    <section className="card" aria-label={`Version ${shortFingerprint(fingerprint)}`}>
      <header>
        <div className="row">
          <h2>
            <VersionLink fingerprint={fingerprint} />
          </h2>
          {baseline ? (
            <Badge tone="warn">{plural(differences.length, 'difference')}</Badge>
          ) : (
            <Badge tone="good">most used</Badge>
          )}
          <span className="muted">
            {ENGINE_NAMES[engine]} · {plural(tableCount, 'table')} · {plural(tenantCount, 'tenant')}
          </span>
          <Note text={version.note} />
        </div>
        <div className="row">
          {baseline && (
            <Link className="button small" href={paths.drift(baseline, fingerprint)}>
              <GitCompareArrows /> Compare
            </Link>
          )}
          <Link className="button small" href={paths.schema(fingerprint)}>
            <Table2 /> Tables
          </Link>
          <Link className="button small" href={paths.schema(fingerprint, { view: 'diagram' })}>
            <Workflow /> Diagram
          </Link>
        </div>
      </header>
      <div className="card-body">
        <TenantChips fingerprint={fingerprint} ids={version.tenants} total={tenantCount} />
        {baseline && <DifferenceList differences={differences.slice(0, DIFFERENCES_SHOWN)} />}
        {baseline && differences.length > DIFFERENCES_SHOWN && (
          <Link href={paths.drift(baseline, fingerprint)}>
            and {count(differences.length - DIFFERENCES_SHOWN)} more
          </Link>
        )}
      </div>
    </section>
  );
}

function Unreadable({ tenants }: { tenants: Versions['unreadable'] }): ReactNode {
  return (
    <Card title="Tenants whose schema cannot be read" flush>
      <PlainTable
        label="Unreadable tenants"
        rows={tenants}
        columns={{
          Tenant: ({ id }) => <TenantLink id={id} />,
          Error: ({ error }) => <span className="text-bad">{error}</span>,
        }}
      />
    </Card>
  );
}
