import Sqlite from 'better-sqlite3';
import type { NewOrder, NewProduct, Product } from '../shop/data';
import { momentText } from '../shop/schema';
import {
  type CustomerRow,
  DRAFT_COLUMNS,
  draftValues,
  GRAPH_QUERIES,
  type ItemRow,
  type OrderRow,
  type ProductRow,
  SELECT_PRODUCT,
  toCustomers,
  toProduct,
} from './by-position';
import { fileOf, type Open } from './contender';

type Row = ProductRow<number, string, string>;

const toDate = (text: string): Date => new Date(`${text}Z`);
const decode = (row: Row): Product => toProduct(row, toDate(row[8]), JSON.parse(row[9]));

export const open: Open = async ({ url }) => {
  const db = new Sqlite(fileOf(url));
  const select = <T>(sql: string): Sqlite.Statement<[number], T> => db.prepare<[number], T>(sql).raw();
  const find = select<Row>(`${SELECT_PRODUCT} WHERE id = ?`);
  const load = select<Row>(`${SELECT_PRODUCT} WHERE id <= ? ORDER BY id`);
  const customers = select<CustomerRow>(GRAPH_QUERIES[0]);
  const orders = select<OrderRow<string>>(GRAPH_QUERIES[1]);
  const items = select<ItemRow>(GRAPH_QUERIES[2]);
  const update = db.prepare('UPDATE product SET stock = ? WHERE id = ?');
  const addOrder = db.prepare('INSERT INTO orders (customer_id, status, placed_at) VALUES (?, ?, ?)');
  const addItem = db.prepare('INSERT INTO item (order_id, sku, quantity, price) VALUES (?, ?, ?, ?)');
  const addDraft = db.prepare(`INSERT INTO draft (${DRAFT_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`);

  const saveOrder = db.transaction((order: NewOrder) => {
    const id = Number(addOrder.run(order.customerId, order.status, momentText(order.placedAt)).lastInsertRowid);
    for (const { sku, quantity, price } of order.items) addItem.run(id, sku, quantity, price);
    return id;
  });
  const insertRows = db.transaction((rows: NewProduct[]) => {
    for (const row of rows) addDraft.run(...draftValues(row));
  });

  return {
    findByKey: async (id) => decode(find.get(id)!),
    loadProducts: async (count) => load.all(count).map(decode),
    loadCustomers: async (count) => toCustomers([customers.all(count), orders.all(count), items.all(count)], toDate),
    changeOne: async (id, stock) => update.run(stock, decode(find.get(id)!).id),
    changeOneOfMany: async (count, id, stock) => update.run(stock, load.all(count).map(decode)[id - 1]!.id),
    saveOrder: async (order) => saveOrder(order),
    insertRows: async (rows) => insertRows(rows),
    close: async () => db.close(),
  };
};
