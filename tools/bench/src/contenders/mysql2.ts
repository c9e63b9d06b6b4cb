import mysql, { type ResultSetHeader } from 'mysql2/promise';
import type { Product } from '../shop/data';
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
import { type Open, POOL_SIZE } from './contender';

const FIND = `${SELECT_PRODUCT} WHERE id = ?`;
const LOAD = `${SELECT_PRODUCT} WHERE id <= ? ORDER BY id`;
const UPDATE = 'UPDATE product SET stock = ? WHERE id = ?';

export const open: Open = async ({ url }) => {
  // `trace` takes a stack trace for every statement.
  const pool = mysql.createPool({
    uri: url,
    connectionLimit: POOL_SIZE,
    timezone: 'Z',
    rowsAsArray: true,
    jsonStrings: true,
    trace: false,
  });
  const select = async <Row>(sql: string, key: number): Promise<Row[]> => (await pool.execute(sql, [key]))[0] as Row[];
  const products = async (sql: string, key: number): Promise<Product[]> =>
    (await select<ProductRow<number, Date, string>>(sql, key)).map((row) => toProduct(row, row[8], JSON.parse(row[9])));

  return {
    findByKey: async (id) => (await products(FIND, id))[0],
    loadProducts: (count) => products(LOAD, count),
    async loadCustomers(count) {
      const answers = await Promise.all([
        select<CustomerRow>(GRAPH_QUERIES[0], count),
        select<OrderRow<Date>>(GRAPH_QUERIES[1], count),
        select<ItemRow>(GRAPH_QUERIES[2], count),
      ]);
      return toCustomers(answers, (moment) => moment);
    },
    async changeOne(id, stock) {
      const [product] = await products(FIND, id);
      await pool.execute(UPDATE, [stock, product!.id]);
    },
    async changeOneOfMany(count, id, stock) {
      const all = await products(LOAD, count);
      await pool.execute(UPDATE, [stock, all[id - 1]!.id]);
    },
    async saveOrder({ customerId, status, placedAt, items }) {
      const connection = await pool.getConnection();
      try {
        await connection.beginTransaction();
        const [{ insertId }] = await connection.execute<ResultSetHeader>(
          'INSERT INTO orders (customer_id, status, placed_at) VALUES (?, ?, ?)',
          [customerId, status, placedAt],
        );
        await connection.execute(
          `INSERT INTO item (order_id, sku, quantity, price) VALUES ${items.map(() => '(?, ?, ?, ?)').join()}`,
          items.flatMap(({ sku, quantity, price }) => [insertId, sku, quantity, price]),
        );
        await connection.commit();
        return insertId;
      } finally {
        connection.release();
      }
    },
    insertRows: (rows) => pool.query(`INSERT INTO draft (${DRAFT_COLUMNS}) VALUES ?`, [rows.map(draftValues)]),
    close: () => pool.end(),
  };
};
