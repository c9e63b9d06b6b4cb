/** The rows that the benchmark stores, as functions of their keys, so that any result can be checked. */

export interface Sizes {
  readonly products: number;
  readonly customers: number;
  readonly inserts: number;
  /** How many are loaded to change one of them. */
  readonly batch: number;
  readonly regions: number;
  readonly tables: number;
}

export const FULL: Sizes = { products: 10_000, customers: 100, inserts: 5000, batch: 1000, regions: 20, tables: 500 };
export const SMOKE: Sizes = { products: 60, customers: 2, inserts: 20, batch: 10, regions: 1, tables: 3 };

export const [ORDERS_EACH, ITEMS_EACH] = [10, 5];
export const [STORES_EACH, SHELVES_EACH] = [5, 3];

export interface NewProduct {
  sku: string;
  name: string;
  description: string | null;
  price: string;
  stock: number;
  weight: number;
  active: boolean;
  createdAt: Date;
  attributes: { colour: string; sizes: number[] };
}

export interface Product extends NewProduct {
  id: number;
}

export interface NewItem {
  sku: string;
  quantity: number;
  price: string;
}

export interface Item extends NewItem {
  id: number;
  orderId: number;
}

export interface NewOrder {
  customerId: number;
  status: string;
  placedAt: Date;
  items: NewItem[];
}

export interface Order extends NewOrder {
  id: number;
  items: Item[];
}

export interface Customer {
  id: number;
  name: string;
  email: string;
  orders: Order[];
}

/** 1 to `count`. */
export const keys = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);

/** The parent of a row, where each parent has `each` rows with consecutive keys. */
export const parentOf = (id: number, each: number): number => Math.ceil(id / each);

const childrenOf = (parent: number, each: number): number[] => keys(each).map((at) => (parent - 1) * each + at);
const priceOf = (id: number): string => ((100 + ((id * 37) % 9900)) / 100).toFixed(2);
const momentOf = (id: number): Date => new Date(Date.UTC(2025, 0, 1) + id * 61_007);

export const newProduct = (id: number): NewProduct => ({
  sku: `SKU-${id}`,
  name: `Product ${id}`,
  description: id % 5 === 0 ? null : `Made of oak and finished by hand, number ${id} of its series.`,
  price: priceOf(id),
  stock: id % 500,
  weight: (id % 97) + 0.25,
  active: id % 3 !== 0,
  createdAt: momentOf(id),
  attributes: { colour: id % 2 ? 'red' : 'green', sizes: [id % 7, id % 11] },
});

export const product = (id: number): Product => ({ id, ...newProduct(id) });

const newItem = (id: number): NewItem => ({ sku: `SKU-${id}`, quantity: (id % 9) + 1, price: priceOf(id) });

export const newOrder = (id: number): NewOrder => ({
  customerId: 1,
  status: 'new',
  placedAt: momentOf(id),
  items: childrenOf(id, 10).map(newItem),
});

export const customer = (id: number): Customer => ({
  id,
  name: `Customer ${id}`,
  email: `customer${id}@example.com`,
  orders: childrenOf(id, ORDERS_EACH).map((orderId) => ({
    id: orderId,
    customerId: id,
    status: orderId % 4 ? 'paid' : 'sent',
    placedAt: momentOf(orderId),
    items: childrenOf(orderId, ITEMS_EACH).map((itemId) => ({ id: itemId, orderId, ...newItem(itemId) })),
  })),
});

export function chunks<T>(rows: readonly T[], size: number): T[][] {
  return keys(Math.ceil(rows.length / size)).map((at) => rows.slice((at - 1) * size, at * size));
}
