import { basename, dirname } from 'node:path';
import { createOrm, HasMany, HasOne, Model, op, Table } from 'tenon-orm';
import { fileOf, type Open, POOL_SIZE } from './contender';

@Table()
class Product extends Model {
  declare id: number;
  declare stock: number;
}

@Table()
class Draft extends Model {
  declare sku: string;
}

@Table()
class Item extends Model {
  declare sku: string;
}

@Table({ table: 'orders' })
class Order extends Model {
  declare id: number;
  @HasMany(() => Item, 'orderId') items?: Item[];
}

@Table()
class Customer extends Model {
  declare id: number;
  @HasMany(() => Order, 'customerId') orders?: Order[];
}

@Table()
class Label extends Model {
  declare id: number;
  declare name: string;
}

@Table()
class Shelf extends Model {
  @HasOne(() => Label, 'shelfId') label?: Label;
}

@Table()
class Store extends Model {
  @HasMany(() => Shelf, 'storeId') shelves?: Shelf[];
}

@Table()
class Region extends Model {
  declare id: number;
  @HasMany(() => Store, 'regionId') stores?: Store[];
}

export const open: Open = async ({ engine, url, profiler }) => {
  const [server, database] =
    engine === 'sqlite' ? [`sqlite:${dirname(fileOf(url))}`, basename(url)] : [url, new URL(url).pathname.slice(1)];
  const orm = await createOrm({
    models: [Product, Draft, Item, Order, Customer, Label, Shelf, Store, Region],
    servers: { main: { url: server, maxConnections: POOL_SIZE } },
    tenants: [{ id: 'acme', database }],
    ...(profiler && { profiler: true, redis: profiler.redis }),
  });
  const products = orm.repository(Product);
  const drafts = orm.repository(Draft);
  const orders = orm.repository(Order);
  const customers = orm.repository(Customer);
  const regions = orm.repository(Region);

  const request = <T>(work: () => Promise<T>): Promise<T> => orm.withTenant('acme', work);
  const firstProducts = (count: number): Promise<Product[]> =>
    products.find({ where: { id: op.lte(count) }, orderBy: { id: 'asc' } });

  return {
    findByKey: (id) => request(() => products.get(id)),
    loadProducts: (count) => request(() => firstProducts(count)),
    loadCustomers: (count) =>
      request(() =>
        customers.find({
          where: { id: op.lte(count) },
          orderBy: { id: 'asc' },
          include: { orders: { include: { items: true } } },
        }),
      ),
    changeOne: (id, stock) =>
      request(async () => {
        const product = await products.get(id);
        product.stock = stock;
        await products.save(product);
      }),
    changeOneOfMany: (count, id, stock) =>
      request(async () => {
        const all = await firstProducts(count);
        all[id - 1]!.stock = stock;
        await products.save(all);
      }),
    saveOrder: (data) =>
      request(async () => {
        const order = orders.create(data);
        await orders.save(order);
        return order.id;
      }),
    insertRows: (rows) => request(() => drafts.insertMany(rows)),
    insertRecords: (rows) => request(() => drafts.save(rows.map((row) => drafts.create(row)))),
    saveGraph: (count, labelId, name, timed) =>
      request(async () => {
        const all = await regions.find({
          where: { id: op.lte(count) },
          include: { stores: { include: { shelves: { include: { label: true } } } } },
        });
        const shelves = all.flatMap(({ stores }) => stores).flatMap((store) => store.shelves);
        shelves.find(({ label }) => label?.id === labelId)!.label.name = name;
        await timed(() => regions.save(all));
        return all;
      }),
    describe: () =>
      request(async () => {
        const { tables } = await orm.db.schema.snapshot();
        return tables.map(({ name, columns, references }) => ({
          name,
          columns: columns.length,
          references: references.length,
        }));
      }),
    close: () => orm.close(),
  };
};
