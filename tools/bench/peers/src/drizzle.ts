import { eq, lte } from 'drizzle-orm';
import type { Contender, Open } from '../../src/contenders/contender';
import { connect, customers, drafts, items, orders, products, type Shop } from './drizzle-schema';

type Product = typeof products.$inferSelect;

export function plainDrizzle(db: Shop): Contender {
  const find = async (id: number): Promise<Product> =>
    (await db.select().from(products).where(eq(products.id, id)))[0]!;
  const load = async (count: number): Promise<Product[]> =>
    db.select().from(products).where(lte(products.id, count)).orderBy(products.id);
  const update = async ({ id }: Product, stock: number): Promise<unknown> =>
    db.update(products).set({ stock }).where(eq(products.id, id));

  return {
    findByKey: find,
    loadProducts: load,
    loadCustomers: async (count) =>
      db.query.customers.findMany({
        where: lte(customers.id, count),
        orderBy: customers.id,
        with: { orders: { with: { items: true } } },
      }),
    changeOne: async (id, stock) => update(await find(id), stock),
    changeOneOfMany: async (count, id, stock) => update((await load(count))[id - 1]!, stock),
    saveOrder: ({ items: lines, ...order }) =>
      db.transaction(async (transaction) => {
        const [made] = await transaction.insert(orders).values(order).returning({ id: orders.id });
        await transaction.insert(items).values(lines.map((line) => ({ ...line, orderId: made!.id })));
        return made!.id;
      }),
    insertRows: async (rows) => db.insert(drafts).values(rows),
    close: () => db.$client.end(),
  };
}

export const open: Open = async ({ url }) => plainDrizzle(connect(url));
