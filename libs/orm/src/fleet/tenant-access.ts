import type { Database } from '@tenon/database';
import type { Tenant, TenantDirectory } from '@tenon/tenancy';

/** Finds an ORM's tenants. */
export interface TenantFinder {
  /** Absent in an ORM that serves one database. */
  readonly directory: TenantDirectory | undefined;
  /** One tenant or all, whatever their status. An ORM without tenants returns its one database. */
  tenants(id?: string): Promise<Tenant[]>;
}

export interface DatabaseProvider {
  /** A tenant's database for Tenon's own work. It needs no scope, and accepts raw SQL for any tenant in any status. */
  databaseOf(tenant: Tenant): Database;
}

export interface CatalogProvider {
  /** Runs a catalog query, written with the engine's own placeholders, on the tenant's primary. */
  readCatalog<Row>(tenant: Tenant, sql: string, params: readonly (string | null)[]): Promise<Row[]>;
}
