import type { ColumnDefinition, Database, ReferenceDefinition } from 'tenon-orm';

const id: ColumnDefinition = { name: 'id', type: 'integer', primary: true, autoIncrement: true };
const integer = (name: string): ColumnDefinition => ({ name, type: 'integer', nullable: false });
const money = (name: string): ColumnDefinition => ({ name, type: 'decimal', size: 10, scale: 2, nullable: false });
const text = (name: string, size: number): ColumnDefinition => ({ name, type: 'varchar', size, nullable: false });

const referenceTo = (table: string): ReferenceDefinition => ({
  columns: [`${table}_id`],
  referencedTable: table,
  referencedColumns: ['id'],
});

export async function createTables({ schema }: Database): Promise<void> {
  await schema.createTable('customer', {
    columns: [id, text('name', 80), { ...text('email', 120), unique: true }, text('country', 40)],
  });
  await schema.createTable('product', {
    columns: [
      id,
      { ...text('sku', 20), unique: true },
      text('name', 80),
      text('category', 40),
      money('price'),
      integer('stock'),
    ],
    indexes: [{ name: 'product_by_category', columns: ['category', 'price'] }],
    checks: [{ expression: 'stock >= 0' }],
  });
  await schema.createTable('order', {
    columns: [
      id,
      integer('customer_id'),
      text('status', 12),
      { name: 'placed_at', type: 'timestamp', nullable: false },
      money('total'),
    ],
    indexes: [{ name: 'order_by_customer', columns: ['customer_id'] }],
    references: [referenceTo('customer')],
  });
  await schema.createTable('order_line', {
    columns: [id, integer('order_id'), integer('product_id'), integer('quantity'), money('unit_price')],
    indexes: [{ name: 'order_line_by_order', columns: ['order_id'] }],
    references: [{ ...referenceTo('order'), onDelete: 'CASCADE' }, referenceTo('product')],
  });
}

/** DELIBERATE DRIFT, for the admin to find: what a hurried fix in production leaves behind. The same models serve it. */
export async function driftSchema({ schema }: Database): Promise<void> {
  await schema.addColumn('customer', { name: 'loyalty_points', type: 'integer', nullable: false, default: 0 });
  await schema.modifyColumn('product', text('name', 200));
  await schema.dropIndex('order', 'order_by_customer');
}
