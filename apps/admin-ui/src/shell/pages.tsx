import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Route, Switch } from 'wouter';
import { JobsPage } from '../jobs/jobs-page';
import { MigrationsPage } from '../migrations/migrations-page';
import { paths } from '../navigation/paths';
import { OverviewPage } from '../overview/overview-page';
import { ProfilePage } from '../profiles/profile-page';
import { ProfilesPage } from '../profiles/profiles-page';
import { DriftPage } from '../schemas/drift/drift-page';
import { SchemaPage } from '../schemas/schema-page';
import { SchemasPage } from '../schemas/schemas-page';
import { StatementPage } from '../statements/statement-page';
import { StatementsPage } from '../statements/statements-page';
import { TenantPage } from '../tenants/tenant-page';
import { TenantsPage } from '../tenants/tenants-page';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';

const decode = decodeURIComponent;

export function Pages(): ReactNode {
  return (
    <Switch>
      <Route path="/" component={OverviewPage} />
      <Route path="/tenants" component={TenantsPage} />
      <Route path="/tenants/:id">{({ id }) => <TenantPage id={decode(id)} tab="details" />}</Route>
      <Route path="/tenants/:id/schema">{({ id }) => <TenantPage id={decode(id)} tab="schema" />}</Route>
      <Route path="/schemas" component={SchemasPage} />
      <Route path="/schemas/:id">{({ id }) => <SchemaPage fingerprint={decode(id)} />}</Route>
      <Route path="/schemas/:from/diff/:to">
        {({ from, to }) => <DriftPage from={decode(from)} to={decode(to)} />}
      </Route>
      <Route path="/profiles" component={ProfilesPage} />
      <Route path="/profiles/:id">{({ id }) => <ProfilePage id={decode(id)} />}</Route>
      <Route path="/statements" component={StatementsPage} />
      <Route path="/statements/:id">{({ id }) => <StatementPage id={decode(id)} />}</Route>
      <Route path="/jobs" component={JobsPage} />
      <Route path="/migrations" component={MigrationsPage} />
      <Route>
        <Page title="Not found">
          <Empty
            icon={Compass}
            title="There is no page at this address"
            action={
              <Link className="button" href={paths.overview()}>
                Go to the overview
              </Link>
            }
          />
        </Page>
      </Route>
    </Switch>
  );
}
