/** What the three bare drivers share: rows come as arrays, and become objects by position. */
import type { Customer, NewProduct, Order, Product } from '../shop/data';
import { momentText } from '../shop/schema';

export const DRAFT_COLUMNS = 'sku, name, description, price, stock, weight, active, created_at, attributes';
export const SELECT_PRODUCT = `SELECT id, ${DRAFT_COLUMNS} FROM product`;

export type ProductRow<Flag = boolean, Moment = Date, Json = Product['attributes']> = [
  id: number,
  sku: string,
  name: string,
  description: string | null,
  price: string,
  stock: number,
  weight: number,
  active: Flag,
  createdAt: Moment,
  attributes: Json,
];
export type CustomerRow = [id: number, name: string, email: string];
export type OrderRow<Moment> = [id: number, customerId: number, status: string, placedAt: Moment];
export type ItemRow = [id: number, orderId: number, sku: string, quantity: number, price: string];

export function toProduct(row: ProductRow<unknown, unknown, unknown>, createdAt: Date, attributes: unknown): Product {
  return {
    id: row[0],
    sku: row[1],
    name: row[2],
    description: row[3],
    price: row[4],
    stock: row[5],
    weight: row[6],
    active: Boolean(row[7]),
    createdAt,
    attributes: attributes as Product['attributes'],
  };
}

/** For MySQL and SQLite. */
export const draftValues = (row: NewProduct): (string | number | null)[] => [
  row.sku,
  row.name,
  row.description,
  row.price,
  row.stock,
  row.weight,
  Number(row.active),
  momentText(row.createdAt),
  JSON.stringify(row.attributes),
];

export const GRAPH_QUERIES = [
  'SELECT id, name, email FROM customer WHERE id <= ? ORDER BY id',
  'SELECT id, customer_id, status, placed_at FROM orders WHERE customer_id <= ?',
  'SELECT item.id, order_id, sku, quantity, price FROM item JOIN orders ON orders.id = order_id WHERE customer_id <= ?',
] as const;

/** Joins the answers to `GRAPH_QUERIES`. */
export function toCustomers<Moment>(
  [customerRows, orderRows, itemRows]: [CustomerRow[], OrderRow<Moment>[], ItemRow[]],
  toDate: (moment: Moment) => Date,
): Customer[] {
  const [customers, orders] = [new Map<number, Customer>(), new Map<number, Order>()];
  for (const [id, name, email] of customerRows) customers.set(id, { id, name, email, orders: [] });
  for (const [id, customerId, status, placedAt] of orderRows) {
    const order: Order = { id, customerId, status, placedAt: toDate(placedAt), items: [] };
    orders.set(id, order);
    customers.get(customerId)!.orders.push(order);
  }
  for (const [id, orderId, sku, quantity, price] of itemRows) {
    orders.get(orderId)!.items.push({ id, orderId, sku, quantity, price });
  }
  return [...customers.values()];
}
