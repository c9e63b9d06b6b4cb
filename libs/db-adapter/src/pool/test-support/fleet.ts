import { createOrm, type Orm, type OrmOptions, type Placement, type ServerOptions } from 'tenon-orm';
import { onTestFinished } from 'vitest';

/** For `expect.poll`, on a machine that may be busy. */
export const PATIENT = { timeout: 30_000, interval: 20 };

/** An ORM with one server, on which each tenant has the database of its own name unless it says otherwise. */
export async function fleet(
  server: ServerOptions,
  tenants: (string | Partial<Placement>)[],
  more?: Partial<OrmOptions>,
) {
  const placements = tenants.map((tenant) => ({
    server: 'eu',
    ...(typeof tenant === 'string' ? { id: tenant, database: tenant } : tenant),
  }));
  const orm: Orm = await createOrm({
    models: [],
    servers: { eu: server },
    tenants: placements as Placement[],
    ...more,
  });
  onTestFinished(() => orm.close());

  const ask = (tenant: string, sql = 'SELECT 1') => orm.withTenant(tenant, () => orm.db.fetchColumn(sql));

  /** Keeps a connection in a transaction, and gives the function that ends it. */
  const hold = (tenant: string) =>
    new Promise<() => Promise<void>>((held, failed) => {
      const wait = () => new Promise<void>((end) => held(() => (end(), ended)));
      const ended: Promise<void> = orm.withTenant(tenant, () => orm.db.transaction(wait)).catch(failed);
    });

  return { orm, ask, hold };
}
