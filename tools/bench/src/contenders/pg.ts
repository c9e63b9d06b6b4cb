import pg from 'pg';
import type { Customer, Product } from '../shop/data';
import { DRAFT_COLUMNS, type ProductRow, SELECT_PRODUCT, toProduct } from './by-position';
import { type Open, POOL_SIZE } from './contender';

const STATEMENTS = {
  find: `${SELECT_PRODUCT} WHERE id = $1`,
  load: `${SELECT_PRODUCT} WHERE id <= $1 ORDER BY id`,
  update: 'UPDATE product SET stock = $2 WHERE id = $1',
  graph: `SELECT id, name, email, (
      SELECT json_agg(json_build_array(id, status, placed_at, (
        SELECT json_agg(json_build_array(id, sku, quantity, price::text)) FROM item WHERE order_id = orders.id
      ))) FROM orders WHERE customer_id = customer.id
    ) FROM customer WHERE id <= $1 ORDER BY id`,
  order: `WITH made AS (INSERT INTO orders (customer_id, status, placed_at) VALUES ($1, $2, $3) RETURNING id),
    items AS (INSERT INTO item (order_id, sku, quantity, price)
      SELECT made.id, given.* FROM made, unnest($4::text[], $5::int[], $6::numeric[]) AS given)
    SELECT id FROM made`,
  insert: `INSERT INTO draft (${DRAFT_COLUMNS}) SELECT * FROM unnest($1::text[], $2::text[], $3::text[],
    $4::numeric[], $5::int[], $6::float8[], $7::bool[], $8::timestamptz[], $9::jsonb[])`,
};

type NestedItem = [id: number, sku: string, quantity: number, price: string];
type NestedOrder = [id: number, status: string, placedAt: string, items: NestedItem[] | null];
type NestedCustomer = [id: number, name: string, email: string, orders: NestedOrder[] | null];

const toCustomer = ([customerId, name, email, orders]: NestedCustomer): Customer => ({
  id: customerId,
  name,
  email,
  orders: (orders ?? []).map(([orderId, status, placedAt, items]) => ({
    id: orderId,
    customerId,
    status,
    placedAt: new Date(placedAt),
    items: (items ?? []).map(([id, sku, quantity, price]) => ({ id, orderId, sku, quantity, price })),
  })),
});

export const open: Open = async ({ url }) => {
  const pool = new pg.Pool({ connectionString: url, max: POOL_SIZE, idleTimeoutMillis: 0 });
  const run = <Row extends unknown[]>(name: keyof typeof STATEMENTS, values: unknown[]): Promise<{ rows: Row[] }> =>
    pool.query<Row>({ name, text: STATEMENTS[name], values, rowMode: 'array' });
  const products = async (name: 'find' | 'load', key: number): Promise<Product[]> =>
    (await run<ProductRow>(name, [key])).rows.map((row) => toProduct(row, row[8], row[9]));

  return {
    findByKey: async (id) => (await products('find', id))[0],
    loadProducts: (count) => products('load', count),
    loadCustomers: async (count) => (await run<NestedCustomer>('graph', [count])).rows.map(toCustomer),
    async changeOne(id, stock) {
      const [product] = await products('find', id);
      await run('update', [product!.id, stock]);
    },
    async changeOneOfMany(count, id, stock) {
      const all = await products('load', count);
      await run('update', [all[id - 1]!.id, stock]);
    },
    async saveOrder({ customerId, status, placedAt, items }) {
      const columns = (['sku', 'quantity', 'price'] as const).map((field) => items.map((item) => item[field]));
      return (await run<[number]>('order', [customerId, status, placedAt, ...columns])).rows[0]![0];
    },
    insertRows: (rows) =>
      run('insert', [
        rows.map((row) => row.sku),
        rows.map((row) => row.name),
        rows.map((row) => row.description),
        rows.map((row) => row.price),
        rows.map((row) => row.stock),
        rows.map((row) => row.weight),
        rows.map((row) => row.active),
        rows.map((row) => row.createdAt.toISOString()),
        rows.map((row) => JSON.stringify(row.attributes)),
      ]),
    close: () => pool.end(),
  };
};
