import { DataTypes, type Model, type ModelAttributes, type ModelStatic, Op, type Options, Sequelize } from 'sequelize';
import { fileOf, type Open, POOL_SIZE } from '../../src/contenders/contender';

const { BOOLEAN, DATE, DECIMAL, DOUBLE, INTEGER, STRING, TEXT } = DataTypes;

export const open: Open = async ({ engine, url }) => {
  const options: Options = { logging: false, define: { timestamps: false, underscored: true, freezeTableName: true } };
  const sequelize =
    engine === 'sqlite'
      ? new Sequelize({ ...options, dialect: 'sqlite', storage: fileOf(url) })
      : new Sequelize(url, { ...options, pool: { min: POOL_SIZE, max: POOL_SIZE } });
  // What better-sqlite3 does by default in WAL mode.
  if (engine === 'sqlite') await sequelize.query('PRAGMA synchronous = NORMAL');

  const define = (table: string, columns: ModelAttributes): ModelStatic<Model> =>
    sequelize.define(table, { id: { type: INTEGER, primaryKey: true, autoIncrement: true }, ...columns });
  const productColumns = {
    sku: STRING,
    name: STRING,
    description: TEXT,
    price: DECIMAL(10, 2),
    stock: INTEGER,
    weight: DOUBLE,
    active: BOOLEAN,
    createdAt: DATE(3),
    attributes: engine === 'postgres' ? DataTypes.JSONB : DataTypes.JSON,
  };
  const [Product, Draft] = [define('product', productColumns), define('draft', productColumns)];
  const Customer = define('customer', { name: STRING, email: STRING });
  const Order = define('orders', { status: STRING, placedAt: DATE(3) });
  const Item = define('item', { sku: STRING, quantity: INTEGER, price: DECIMAL(10, 2) });
  const orders = Customer.hasMany(Order, { as: 'orders', foreignKey: 'customerId' });
  const items = Order.hasMany(Item, { as: 'items', foreignKey: 'orderId' });
  const load = (count: number): Promise<Model[]> =>
    Product.findAll({ where: { id: { [Op.lte]: count } }, order: ['id'] });

  return {
    findByKey: (id) => Product.findByPk(id),
    loadProducts: load,
    loadCustomers: (count) =>
      Customer.findAll({
        where: { id: { [Op.lte]: count } },
        order: ['id'],
        include: { association: orders, separate: true, include: [{ association: items, separate: true }] },
      }),
    changeOne: async (id, stock) => (await Product.findByPk(id))!.set({ stock }).save(),
    changeOneOfMany: async (count, id, stock) => (await load(count))[id - 1]!.set({ stock }).save(),
    // `create` with `include` would insert the items one by one.
    saveOrder: ({ items: lines, ...order }) =>
      sequelize.transaction(async (transaction) => {
        const orderId = (await Order.create(order, { transaction })).get('id') as number;
        await Item.bulkCreate(
          lines.map((line) => ({ ...line, orderId })),
          { transaction },
        );
        return orderId;
      }),
    insertRows: (rows) => Draft.bulkCreate(rows as [], { returning: false }),
    insertRecords: (rows) => Draft.bulkCreate(rows as [], { returning: ['id'] }),
    close: () => sequelize.close(),
  };
};
