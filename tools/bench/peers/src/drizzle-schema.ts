import { relations } from 'drizzle-orm';
import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import {
  boolean,
  doublePrecision,
  integer,
  jsonb,
  numeric,
  pgTable,
  serial,
  text,
  timestamp,
} from 'drizzle-orm/pg-core';
import pg from 'pg';
import { POOL_SIZE } from '../../src/contenders/contender';

const productColumns = {
  id: serial().primaryKey(),
  sku: text().notNull(),
  name: text().notNull(),
  description: text(),
  price: numeric().notNull(),
  stock: integer().notNull(),
  weight: doublePrecision().notNull(),
  active: boolean().notNull(),
  createdAt: timestamp('created_at', { withTimezone: true }).notNull(),
  attributes: jsonb().notNull(),
};

export const products = pgTable('product', productColumns);
export const drafts = pgTable('draft', productColumns);
export const customers = pgTable('customer', {
  id: serial().primaryKey(),
  name: text().notNull(),
  email: text().notNull(),
});
export const orders = pgTable('orders', {
  id: serial().primaryKey(),
  customerId: integer('customer_id').notNull(),
  status: text().notNull(),
  placedAt: timestamp('placed_at', { withTimezone: true }).notNull(),
});
export const items = pgTable('item', {
  id: serial().primaryKey(),
  orderId: integer('order_id').notNull(),
  sku: text().notNull(),
  quantity: integer().notNull(),
  price: numeric().notNull(),
});

const schema = {
  customers,
  orders,
  items,
  customerRelations: relations(customers, ({ many }) => ({ orders: many(orders) })),
  orderRelations: relations(orders, ({ one, many }) => ({
    customer: one(customers, { fields: [orders.customerId], references: [customers.id] }),
    items: many(items),
  })),
  itemRelations: relations(items, ({ one }) => ({
    order: one(orders, { fields: [items.orderId], references: [orders.id] }),
  })),
};

export type Shop = NodePgDatabase<typeof schema> & { $client: pg.Pool };

export const connect = (url: string): Shop =>
  drizzle(new pg.Pool({ connectionString: url, max: POOL_SIZE, idleTimeoutMillis: 0 }), { schema });
