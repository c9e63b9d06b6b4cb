import { type DiffOptions, diffSchemas, type Engine, type SchemaDiff } from '@tenon/dialect';
import type { Tenant } from '@tenon/tenancy';
import type { Kernel } from '../kernel';

/** The two sides of a diff may belong to two ORMs. */
export interface DiffSide {
  readonly kernel: Kernel;
  readonly tenant: Tenant;
}

/** Reads both schemas from their databases, since a cached one may carry another tenant's constraint names. */
export async function diffTenants(
  a: DiffSide,
  b: DiffSide,
  options?: DiffOptions,
): Promise<SchemaDiff & { engine: Engine }> {
  const { kernel, tenant } = a;
  const db = kernel.databaseOf(tenant);
  const from = await db.schema.snapshot();
  const to = await b.kernel.databaseOf(b.tenant).schema.snapshot();
  const types = to.tables.flatMap(({ columns }) => columns.map((column) => (column.element ?? column).nativeType!));
  const surroundings = await db.dialect.catalog.surroundings(
    (sql, params = []) => kernel.readCatalog(tenant, sql, params as string[]),
    tenant.route.namespace,
    [...new Set(types)],
  );
  return { engine: from.engine, ...diffSchemas({ from, to }, db.dialect, surroundings, options) };
}
