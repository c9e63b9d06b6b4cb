import type { SharedTable } from '@tenon/dialect';
import { invalidConfig, quoted } from '@tenon/errors';
import type { Tenant } from '@tenon/tenancy';
import type { CatalogProvider, DatabaseProvider, TenantFinder } from '../fleet/tenant-access';
import { adminDatabase } from '../fleet/tenant-storage';
import type { OrmSettings } from '../options/read-orm-options';
import type { TenantSchemas } from '../schemas/tenant-schemas';

export interface AuditHost extends CatalogProvider {
  readonly settings: Pick<OrmSettings, 'tenantColumn'>;
}

export interface RowSecurityHost extends AuditHost, DatabaseProvider, TenantFinder {
  readonly schemas: Pick<TenantSchemas, 'cache'>;
}

/** One set of shared tables. */
export interface RowSecurityReport {
  readonly server: string;
  readonly database: string | undefined;
  readonly schema: string | undefined;
  /** Those that have the tenant column. */
  readonly tables: string[];
  /** Each way in which raw SQL could get past the policies. While there is one, raw SQL is refused. */
  readonly problems: string[];
}

export const isSecured = ({ shared, route }: Tenant): boolean => shared && route.securedTenant !== undefined;

export async function reportRowSecurity(
  host: RowSecurityHost,
  id: string | undefined,
  { enable }: { enable: boolean },
): Promise<RowSecurityReport[]> {
  const secured = (await host.tenants(id)).filter(isSecured);
  if (secured.length === 0) {
    const lack = id === undefined ? 'there is none' : `${quoted(id)} is not one`;
    throw invalidConfig(
      `Row-level security is for tenants with shared: true on a server with rowSecurity: true, and ${lack}.`,
    );
  }
  const reports: RowSecurityReport[] = [];
  for (const tenant of new Map(secured.map((each) => [each.location, each])).values()) {
    const { server, database, schema } = tenant.info!;
    const tables = await ask<SharedTable>(host, tenant, 'tables');
    if (enable) await createPolicies(host, tenant, tables);
    reports.push({
      server,
      database,
      schema,
      tables: tables.map(({ name }) => name),
      problems: (await audit(host, tenant)).problems,
    });
  }
  return reports;
}

/** Asks with the tenant's own login, since that is the role to which the policies must apply. */
export async function audit(host: AuditHost, tenant: Tenant): Promise<{ problems: string[]; advice: string[] }> {
  const rows = await ask<{ problem: string; advisory: boolean }>(host, tenant, 'audit');
  const those = (wanted: boolean): string[] =>
    rows.flatMap(({ problem, advisory }) => (advisory === wanted ? problem : []));
  return { problems: those(false), advice: those(true) };
}

function ask<Row>(host: AuditHost, tenant: Tenant, query: 'tables' | 'audit'): Promise<Row[]> {
  const { server, namespace = null } = tenant.route;
  return host.readCatalog(tenant, server.dialect.rowSecurity![query], [namespace, host.settings.tenantColumn]);
}

async function createPolicies(
  host: RowSecurityHost,
  { route, location }: Tenant,
  tables: SharedTable[],
): Promise<void> {
  const db = adminDatabase(host, route.server, route.database);
  const statements = tables.flatMap((table) => db.dialect.rowSecurity!.secure(table, host.settings.tenantColumn));
  await db.transaction(async () => {
    for (const statement of statements) await db.execute(statement);
  });
  await host.schemas.cache.invalidate(location);
}
