import { eq, lte, sql } from 'drizzle-orm';
import type { Open } from '../../src/contenders/contender';
import { plainDrizzle } from './drizzle';
import { connect, customers, products } from './drizzle-schema';

/** The inserts are as in plain Drizzle: a prepared statement has a fixed number of rows, and joins no transaction. */
export const open: Open = async ({ url }) => {
  const db = connect(url);
  const key = sql.placeholder('key');
  const find = db.select().from(products).where(eq(products.id, key)).prepare('find');
  const load = db.select().from(products).where(lte(products.id, key)).orderBy(products.id).prepare('load');
  const graph = db.query.customers
    .findMany({ where: lte(customers.id, key), orderBy: customers.id, with: { orders: { with: { items: true } } } })
    .prepare('graph');
  const update = db
    .update(products)
    .set({ stock: sql`${sql.placeholder('stock')}` })
    .where(eq(products.id, key))
    .prepare('update');

  return {
    ...plainDrizzle(db),
    findByKey: async (id) => (await find.execute({ key: id }))[0],
    loadProducts: (count) => load.execute({ key: count }),
    loadCustomers: (count) => graph.execute({ key: count }),
    async changeOne(id, stock) {
      const [product] = await find.execute({ key: id });
      await update.execute({ key: product!.id, stock });
    },
    async changeOneOfMany(count, id, stock) {
      const all = await load.execute({ key: count });
      await update.execute({ key: all[id - 1]!.id, stock });
    },
  };
};
