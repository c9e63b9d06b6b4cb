import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createOrm, type Orm, type OrmOptions, type Placement } from 'tenon-orm';
import { createShopTenants, SHOP_TENANTS } from './tenants';

const PENDING = 'CREATE INDEX order_by_status ON "order" (status, id);\n';

/**
 * The shop's tenants in an empty `folder`, with a registry and two migrations, so that the admin can add, suspend and
 * migrate them. The second migration is left pending.
 */
export async function createShopFleet(folder: string): Promise<OrmOptions> {
  const { tenants, ...shop } = await createShopTenants(join(folder, 'tenants'));
  const migrations = join(folder, 'migrations');
  const options: OrmOptions = {
    ...shop,
    migrations,
    tenants: { registry: { adapter: 'sqlite', dbname: join(folder, 'registry.db') } },
  };

  await using orm = await createOrm(options);
  for (const tenant of tenants as Placement[]) await orm.tenants.add(tenant, { create: false, migrate: false });
  await mkdir(migrations);
  await writeFile(join(migrations, '001_create_shop.sql'), await schemaScript(orm));
  await writeFile(join(migrations, '002_index_orders_by_status.sql'), PENDING);
  await orm.migrations.baseline({ to: 1 });
  return options;
}

async function schemaScript(orm: Orm): Promise<string> {
  const rows = await orm.withTenant(SHOP_TENANTS[0]!, () =>
    orm.db.fetchAll<{ sql: string }>("SELECT sql FROM sqlite_master WHERE name NOT LIKE 'sqlite_%' ORDER BY rowid"),
  );
  return rows.map(({ sql }) => `${sql};\n`).join('');
}
