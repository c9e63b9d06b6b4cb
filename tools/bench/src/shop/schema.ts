import type { Engine } from '../contenders/contender';
import { chunks, customer, keys, parentOf, product, SHELVES_EACH, type Sizes, STORES_EACH } from './data';

const TYPES = {
  postgres: { key: 'SERIAL PRIMARY KEY', moment: 'TIMESTAMPTZ', json: 'JSONB' },
  mysql: { key: 'INTEGER AUTO_INCREMENT PRIMARY KEY', moment: 'DATETIME(3)', json: 'JSON' },
  sqlite: { key: 'INTEGER PRIMARY KEY', moment: 'DATETIME', json: 'JSON' },
};

function childTable(engine: Engine, name: string, columns: string, key: string, parent: string): string {
  return `CREATE TABLE ${name} (id ${TYPES[engine].key}, ${key} INTEGER NOT NULL, ${columns},
    FOREIGN KEY (${key}) REFERENCES ${parent} (id));
    CREATE INDEX ${name}_parent ON ${name} (${key})`;
}

function shopTables(engine: Engine): string[] {
  const { key, moment, json } = TYPES[engine];
  const [name, price] = ['name VARCHAR(80) NOT NULL', 'price DECIMAL(10, 2) NOT NULL'];
  const productColumns = `id ${key}, sku VARCHAR(20) NOT NULL, ${name}, description TEXT, ${price},
    stock INTEGER NOT NULL, weight DOUBLE PRECISION NOT NULL, active BOOLEAN NOT NULL,
    created_at ${moment} NOT NULL, attributes ${json} NOT NULL`;
  return [
    `CREATE TABLE product (${productColumns})`,
    `CREATE TABLE draft (${productColumns})`,
    `CREATE TABLE customer (id ${key}, ${name}, email VARCHAR(80) NOT NULL)`,
    childTable(
      engine,
      'orders',
      `status VARCHAR(10) NOT NULL, placed_at ${moment} NOT NULL`,
      'customer_id',
      'customer',
    ),
    childTable(engine, 'item', `sku VARCHAR(20) NOT NULL, quantity INTEGER NOT NULL, ${price}`, 'order_id', 'orders'),
    `CREATE TABLE region (id ${key}, ${name})`,
    childTable(engine, 'store', name, 'region_id', 'region'),
    childTable(engine, 'shelf', name, 'store_id', 'store'),
    childTable(engine, 'label', name, 'shelf_id', 'shelf'),
  ];
}

/** A timestamp as MySQL and SQLite take it. */
export const momentText = (moment: Date): string => moment.toISOString().slice(0, -1).replace('T', ' ');

function literal(engine: Engine, value: unknown): string {
  if (value instanceof Date) return `'${engine === 'postgres' ? value.toISOString() : momentText(value)}'`;
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return String(value);
  return `'${(typeof value === 'string' ? value : JSON.stringify(value)).replaceAll("'", "''")}'`;
}

/** Each row's properties are in the order of its table's columns. */
function shopRows(sizes: Sizes): Record<string, object[]> {
  const customers = keys(sizes.customers).map(customer);
  const orders = customers.flatMap((each) => each.orders);
  const shelves = sizes.regions * STORES_EACH * SHELVES_EACH;
  const level = (count: number, each: number): object[] =>
    keys(count).map((id) => ({ id, parent: parentOf(id, each), name: 'as stored' }));
  return {
    product: keys(sizes.products).map(product),
    customer: customers.map(({ orders, ...row }) => row),
    orders: orders.map(({ items, ...row }) => row),
    item: orders.flatMap(({ items }) => items),
    region: keys(sizes.regions).map((id) => ({ id, name: 'as stored' })),
    store: level(sizes.regions * STORES_EACH, STORES_EACH),
    shelf: level(shelves, SHELVES_EACH),
    label: level(shelves, 1),
  };
}

/** The scripts that make and fill the tables of the workloads. */
export function shopScripts(engine: Engine, sizes: Sizes): string[] {
  const rows = Object.entries(shopRows(sizes));
  const tuple = (row: object): string =>
    `(${Object.values(row)
      .map((value) => literal(engine, value))
      .join()})`;
  const inserts = rows.flatMap(([table, all]) =>
    chunks(all, 5000).map((some) => `INSERT INTO ${table} VALUES ${some.map(tuple).join()}`),
  );
  const settle = {
    postgres: [...rows.map(([table, all]) => `SELECT setval('${table}_id_seq', ${all.length})`), 'VACUUM ANALYZE'],
    mysql: [`ANALYZE TABLE ${rows.map(([table]) => table).join()}`],
    sqlite: ['ANALYZE'],
  };
  return [shopTables(engine).join(';'), ...inserts, ...settle[engine]];
}

export const WIDE_COLUMNS = 8;

/** Tables t1, t2, ..., each with an index and a foreign key to t1. */
export function manyTablesScripts(engine: Engine, count: number): string[] {
  const columns = `name VARCHAR(80) NOT NULL, note TEXT, price DECIMAL(10, 2), stock INTEGER DEFAULT 0,
    active BOOLEAN, created_at ${TYPES[engine].moment}`;
  const tables = keys(count).map((at) => childTable(engine, `t${at}`, columns, 'parent_id', 't1'));
  return chunks(tables, 100).map((some) => some.join(';'));
}
