import { Collection, type EntityClass, EntitySchema, Type } from '@mikro-orm/core';
import type { Engine } from '../../src/contenders/contender';
import { momentText } from '../../src/shop/schema';

export class Product {
  declare id: number;
  declare stock: number;
}

export class Draft {
  declare id: number;
  declare sku: string;
}

export class Customer {
  declare id: number;
  orders = new Collection<Order>(this);
}

export class Order {
  declare id: number;
  declare customer: Customer;
  declare status: string;
  declare placedAt: Date;
  items = new Collection<Item>(this);
}

export class Item {
  declare id: number;
  declare sku: string;
}

export class Region {
  declare id: number;
  stores = new Collection<Store>(this);
}

export class Store {
  declare id: number;
  shelves = new Collection<Shelf>(this);
}

export class Shelf {
  declare id: number;
  declare label: Label;
}

export class Label {
  declare id: number;
  declare name: string;
}

/** In SQLite MikroORM expects milliseconds. Without this type it would take every text timestamp for a change. */
class TextMoment extends Type<Date, string> {
  override convertToDatabaseValue(value: Date): string {
    return momentText(value);
  }

  override convertToJSValue(text: string): Date {
    return new Date(`${text}Z`);
  }

  override compareAsType(): string {
    return 'string';
  }

  override ensureComparable(): boolean {
    return false;
  }
}

const [text, int] = [{ type: 'string' }, { type: 'integer' }];
const price = { type: 'decimal', precision: 10, scale: 2 };

const one = (entity: string): object => ({ kind: 'm:1', entity });
const many = (entity: string, mappedBy: string): object => ({ kind: '1:m', entity, mappedBy });
const schema = (entity: EntityClass<object>, tableName: string, properties: object): EntitySchema =>
  new EntitySchema<object>({ class: entity, tableName, properties: { id: { ...int, primary: true }, ...properties } });

export function entities(engine: Engine): EntitySchema[] {
  const moment = engine === 'sqlite' ? { type: TextMoment } : { type: 'datetime', length: 3 };
  const productProperties = {
    sku: text,
    name: text,
    description: { type: 'text', nullable: true },
    price,
    stock: int,
    weight: { type: 'double' },
    active: { type: 'boolean' },
    createdAt: moment,
    attributes: { type: 'json' },
  };
  return [
    schema(Product, 'product', productProperties),
    schema(Draft, 'draft', productProperties),
    schema(Customer, 'customer', { name: text, email: text, orders: many('Order', 'customer') }),
    schema(Order, 'orders', {
      customer: one('Customer'),
      status: text,
      placedAt: moment,
      items: many('Item', 'order'),
    }),
    schema(Item, 'item', { order: one('Order'), sku: text, quantity: int, price }),
    schema(Region, 'region', { name: text, stores: many('Store', 'region') }),
    schema(Store, 'store', { name: text, region: one('Region'), shelves: many('Shelf', 'store') }),
    schema(Shelf, 'shelf', {
      name: text,
      store: one('Store'),
      label: { kind: '1:1', entity: 'Label', mappedBy: 'shelf' },
    }),
    schema(Label, 'label', { name: text, shelf: { kind: '1:1', entity: 'Shelf', owner: true, inversedBy: 'label' } }),
  ];
}
