import { dataTypeOf } from '@tenon/db-adapter';
import { expr, type Table, TENANT_NAMESPACE } from '@tenon/dialect';
import { invalidConfig, quoted } from '@tenon/errors';
import type { Models } from '@tenon/repository';
import { engineClaimOn, foldName, placeOf, type Registry, Scope, type Tenant } from '@tenon/tenancy';
import type { TransactionManager } from '@tenon/transaction-manager';
import type { DatabaseProvider } from '../fleet/tenant-access';
import { type TenantStorage, storageOf } from '../fleet/tenant-storage';
import type { OrmSettings } from '../options/read-orm-options';

export interface DropHost extends DatabaseProvider {
  readonly settings: Pick<OrmSettings, 'tenantColumn'>;
  readonly models: Pick<Models, 'results'>;
  readonly transactions: Pick<TransactionManager, 'run'>;
}

/** Checks that nothing else would be destroyed with the tenant's data, and returns the function that drops it. */
export async function planDrop(host: DropHost, registry: Registry, tenant: Tenant): Promise<() => Promise<void>> {
  const claim = engineClaimOn(tenant.info!, tenant.route.server);
  if (claim) throw cannotDrop(tenant, claim);
  const all = storageOf(host, tenant);
  const ifThere = (drop: () => Promise<void>) => async () => {
    if (await all[0]!.exists()) await drop();
  };
  if (tenant.shared) return ifThere(() => deleteRows(host, tenant));

  const { schema } = tenant.info!;
  const own = all.find(({ kind }) => kind === (schema === undefined ? 'database' : 'schema'));
  const obstacle = own ? await obstacleTo(own, registry, tenant) : 'its schema is the default one of its database';
  if (!obstacle) return ifThere(() => own!.drop());
  throw cannotDrop(tenant, obstacle);
}

const cannotDrop = ({ id }: Tenant, obstacle: string): Error =>
  invalidConfig(`The data of tenant ${quoted(id!)} cannot be dropped: ${obstacle}. Remove it without dropping.`);

async function obstacleTo(
  { kind, name }: TenantStorage,
  registry: Registry,
  tenant: Tenant,
): Promise<string | undefined> {
  const { server } = tenant.route;
  const place = placeOf(tenant.info!, server);
  const isAmong = (names: readonly (string | undefined)[]): boolean =>
    names.some((other) => other !== undefined && foldName(other) === foldName(name));

  const [neighbour] = await registry.neighbours(tenant.info!, kind);
  if (neighbour) return `tenant ${quoted(neighbour.id)} lives in the same ${kind}`;
  // The address is left out, since one server can have many.
  if (foldName(registry.place.database) === foldName(place.database) && isAmong([registry.place[kind]]))
    return `the registry lives in the same ${kind}`;

  const { dbname, schema, searchPath } = server.settings;
  const common =
    kind === 'schema' ? [schema, ...searchPath] : [dbname, ...(server.dialect.provisioning?.systemDatabases ?? [])];
  return isAmong(common) ? `the ${kind} ${quoted(name)} belongs to the server as a whole` : undefined;
}

async function deleteRows(host: DropHost, tenant: Tenant): Promise<void> {
  const db = host.databaseOf(tenant);
  const { tenantColumn } = host.settings;
  const id = tenant.id!;
  // As a number, "07" would be tenant "7".
  const canHold = ({ columns }: Table): boolean =>
    columns.some(
      (column) => column.name === tenantColumn && (!dataTypeOf(column).isInteger || /^(?:0|-?[1-9]\d*)$/.test(id)),
    );
  const tables = childrenFirst((await db.schema.snapshot()).tables).filter(canHold);
  // The dialect compares a tenant's id exactly, where a plain value would go by the column's collation.
  const where = expr.equal(expr.column(tenantColumn), { kind: 'tenant' });
  await db.transaction(async () => {
    const { deferConstraints } = db.dialect;
    if (deferConstraints) await db.execute(deferConstraints);
    for (const { name } of tables) {
      const plan = db.dialect.compile({
        kind: 'delete',
        table: { kind: 'table', name, namespace: TENANT_NAMESPACE },
        where,
      });
      const statement = { sql: plan.text(tenant.route.qualifier), params: plan.bind([], id), raw: false, writes: true };
      const scope = new Scope(tenant);
      await host.models.results.afterWrite(scope, undefined, host.transactions.run(scope, statement));
    }
  });
}

function childrenFirst(tables: readonly Table[]): Table[] {
  const unvisited = new Map(tables.map((table) => [table.name, table]));
  const parentsFirst: Table[] = [];
  const visit = (name: string): void => {
    const table = unvisited.get(name);
    if (!table) return;
    unvisited.delete(name);
    for (const { referencedTable } of table.references) visit(referencedTable);
    parentsFirst.push(table);
  };
  for (const { name } of tables) visit(name);
  return parentsFirst.reverse();
}
