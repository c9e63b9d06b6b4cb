import { DataSource, type DataSourceOptions, EntitySchema, LessThanOrEqual } from 'typeorm';
import { type Engine, fileOf, type Open, POOL_SIZE, type Target } from '../../src/contenders/contender';
import { chunks, type Customer, type Item, type Order, type Product } from '../../src/shop/data';

const [id, text, int] = [{ type: Number, primary: true, generated: true }, { type: String }, { type: Number }] as const;
const price = { type: 'decimal', precision: 10, scale: 2 } as const;

function entities(engine: Engine): EntitySchema[] {
  const moment = engine === 'postgres' ? 'timestamptz' : 'datetime';
  const product = (name: string): EntitySchema =>
    new EntitySchema<Product>({
      name,
      columns: {
        id,
        sku: text,
        name: text,
        description: { type: 'text', nullable: true },
        price,
        stock: int,
        weight: { type: 'double precision' },
        active: { type: Boolean },
        createdAt: { type: moment, name: 'created_at' },
        attributes: { type: engine === 'postgres' ? 'jsonb' : 'json' },
      },
    });
  return [
    product('product'),
    product('draft'),
    new EntitySchema<Customer>({
      name: 'customer',
      columns: { id, name: text, email: text },
      relations: { orders: { type: 'one-to-many', target: 'orders', inverseSide: 'customer' } },
    }),
    new EntitySchema<Order & { customer: Customer }>({
      name: 'orders',
      columns: {
        id,
        customerId: { ...int, name: 'customer_id' },
        status: text,
        placedAt: { type: moment, name: 'placed_at' },
      },
      relations: {
        customer: { type: 'many-to-one', target: 'customer', joinColumn: { name: 'customer_id' } },
        items: { type: 'one-to-many', target: 'item', inverseSide: 'order', cascade: ['insert'] },
      },
    }),
    new EntitySchema<Item & { order: Order }>({
      name: 'item',
      columns: { id, orderId: { ...int, name: 'order_id' }, sku: text, quantity: int, price },
      relations: { order: { type: 'many-to-one', target: 'orders', joinColumn: { name: 'order_id' } } },
    }),
  ];
}

function connection({ engine, url }: Target): DataSourceOptions {
  if (engine === 'sqlite') return { type: 'better-sqlite3', database: fileOf(url), enableWAL: true };
  if (engine === 'mysql') return { type: 'mariadb', url, poolSize: POOL_SIZE, timezone: 'Z' };
  return { type: 'postgres', url, poolSize: POOL_SIZE, extra: { idleTimeoutMillis: 0 } };
}

export const open: Open = async (target) => {
  const source = await new DataSource({ ...connection(target), entities: entities(target.engine) }).initialize();
  const products = source.getRepository<Product>('product');
  const drafts = source.getRepository<Product>('draft');
  const orders = source.getRepository<Order>('orders');
  const customers = source.getRepository<Customer>('customer');
  const load = (count: number): Promise<Product[]> =>
    products.find({ where: { id: LessThanOrEqual(count) }, order: { id: 'ASC' } });
  // SQLite limits a statement's values.
  const chunk = target.engine === 'sqlite' ? 500 : 5000;

  return {
    findByKey: (key) => products.findOneByOrFail({ id: key }),
    loadProducts: load,
    loadCustomers: (count) =>
      customers.find({
        where: { id: LessThanOrEqual(count) },
        order: { id: 'ASC' },
        relations: { orders: { items: true } },
      }),
    // `save` would read each row again to find what changed, so it is told instead.
    changeOne: async (key, stock) => products.update((await products.findOneByOrFail({ id: key })).id, { stock }),
    changeOneOfMany: async (count, key, stock) => products.update((await load(count))[key - 1]!.id, { stock }),
    saveOrder: async (order) => (await orders.save(orders.create(order))).id,
    insertRows: (rows) =>
      source.transaction(async (manager) => {
        for (const some of chunks(rows, chunk)) {
          await manager.createQueryBuilder().insert().into('draft').values(some).updateEntity(false).execute();
        }
      }),
    insertRecords: (rows) => drafts.save(drafts.create(rows), { chunk }),
    async describe() {
      const runner = source.createQueryRunner();
      const tables = await runner.getTables().finally(() => runner.release());
      return tables.map(({ name, columns, foreignKeys }) => ({
        name,
        columns: columns.length,
        references: foreignKeys.length,
      }));
    },
    close: () => source.destroy(),
  };
};
