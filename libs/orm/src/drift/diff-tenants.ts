import type { CatalogReader, Engine } from '@tenon/dialect';
import { type DiffOptions, diffSchemas, otherObjectWork, readOtherObjects, type SchemaDiff } from '@tenon/schema-diff';
import type { Tenant } from '@tenon/tenancy';
import type { CatalogProvider, DatabaseProvider } from '../fleet/tenant-access';

/** The two sides of a diff may belong to two ORMs. */
export interface DiffSide {
  readonly host: DatabaseProvider & CatalogProvider;
  readonly tenant: Tenant;
}

/** Reads both schemas from their databases, since a cached one may carry another tenant's constraint names. */
export async function diffTenants(
  a: DiffSide,
  b: DiffSide,
  options?: DiffOptions,
): Promise<SchemaDiff & { engine: Engine }> {
  const db = a.host.databaseOf(a.tenant);
  const from = await db.schema.snapshot();
  const to = await b.host.databaseOf(b.tenant).schema.snapshot();
  const types = to.tables.flatMap(({ columns }) => columns.map((column) => (column.element ?? column).nativeType!));
  const surroundings = await db.dialect.catalog.surroundings(readerOf(a), a.tenant.route.namespace, [
    ...new Set(types),
  ]);
  const diff = diffSchemas({ from, to }, db.dialect, surroundings, options);

  const { engine } = from;
  const othersOf = (side: DiffSide): ReturnType<typeof readOtherObjects> =>
    readOtherObjects(engine, readerOf(side), side.tenant.route.namespace);
  // What belongs to a table goes with it.
  const staying = new Set([null, ...[...to.tables, ...to.views].map(({ name }) => name)]);
  const others = { from: (await othersOf(a)).filter(({ owner }) => staying.has(owner)), to: await othersOf(b) };
  return { engine, ...diff, unexpressed: [...diff.unexpressed, ...otherObjectWork(others)] };
}

const readerOf =
  ({ host, tenant }: DiffSide): CatalogReader =>
  (sql, params = []) =>
    host.readCatalog(tenant, sql, params as string[]);
