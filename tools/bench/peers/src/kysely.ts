import { type Generated, Kysely, PostgresDialect } from 'kysely';
import { jsonArrayFrom } from 'kysely/helpers/postgres';
import pg from 'pg';
import { type Open, POOL_SIZE } from '../../src/contenders/contender';
import type { NewItem, NewProduct, Product } from '../../src/shop/data';

type ProductTable = Omit<NewProduct, 'createdAt'> & { id: Generated<number>; created_at: Date };

interface Tables {
  product: ProductTable;
  draft: ProductTable;
  customer: { id: Generated<number>; name: string; email: string };
  orders: { id: Generated<number>; customer_id: number; status: string; placed_at: Date };
  item: NewItem & { id: Generated<number>; order_id: number };
}

/** Columns are renamed by aliases, which cost less than the CamelCasePlugin. */
export const open: Open = async ({ url }) => {
  const pool = new pg.Pool({ connectionString: url, max: POOL_SIZE, idleTimeoutMillis: 0 });
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  const products = db
    .selectFrom('product')
    .select([
      'id',
      'sku',
      'name',
      'description',
      'price',
      'stock',
      'weight',
      'active',
      'created_at as createdAt',
      'attributes',
    ]);
  const find = (id: number): Promise<Product> => products.where('id', '=', id).executeTakeFirstOrThrow();
  const load = (count: number): Promise<Product[]> => products.where('id', '<=', count).orderBy('id').execute();
  const update = ({ id }: Product, stock: number): Promise<unknown> =>
    db.updateTable('product').set({ stock }).where('id', '=', id).execute();

  return {
    findByKey: find,
    loadProducts: load,
    async loadCustomers(count) {
      const customers = await db
        .selectFrom('customer')
        .select((customer) => [
          'id',
          'name',
          'email',
          jsonArrayFrom(
            customer
              .selectFrom('orders')
              .select((order) => [
                'orders.id',
                'customer_id as customerId',
                'status',
                'placed_at as placedAt',
                jsonArrayFrom(
                  order
                    .selectFrom('item')
                    .select(['item.id', 'order_id as orderId', 'sku', 'quantity', 'price'])
                    .whereRef('order_id', '=', 'orders.id'),
                ).as('items'),
              ])
              .whereRef('customer_id', '=', 'customer.id'),
          ).as('orders'),
        ])
        .where('id', '<=', count)
        .orderBy('id')
        .execute();
      // Inside JSON, a timestamp is text.
      for (const { orders } of customers) {
        for (const order of orders as { placedAt: string | Date }[]) order.placedAt = new Date(order.placedAt);
      }
      return customers;
    },
    changeOne: async (id, stock) => update(await find(id), stock),
    changeOneOfMany: async (count, id, stock) => update((await load(count))[id - 1]!, stock),
    saveOrder: ({ customerId, status, placedAt, items }) =>
      db.transaction().execute(async (transaction) => {
        const { id } = await transaction
          .insertInto('orders')
          .values({ customer_id: customerId, status, placed_at: placedAt })
          .returning('id')
          .executeTakeFirstOrThrow();
        await transaction
          .insertInto('item')
          .values(items.map((item) => ({ ...item, order_id: id })))
          .execute();
        return id;
      }),
    insertRows: (rows) =>
      db
        .insertInto('draft')
        .values(rows.map(({ createdAt, ...row }) => ({ ...row, created_at: createdAt })))
        .execute(),
    close: () => db.destroy(),
  };
};
