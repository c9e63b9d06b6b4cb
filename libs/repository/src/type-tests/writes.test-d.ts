import { sql } from '@tenon/dialect';
import { op } from '@tenon/model-core';
import { expectTypeOf } from 'vitest';
import { type Customer, customers, Invoice, type InvoiceLine, invoices, lines, type Track } from './store.test-d';

declare const customer: Customer;
declare const track: Track;

export async function dataBuildsRecords() {
  const invoice = invoices.create({ total: 9.9, customer, lines: [{ quantity: 1, track }, lines.create()] });
  expectTypeOf(invoice).toEqualTypeOf<Invoice>();
  expectTypeOf(invoice.assign({ billingState: null, total: 5 })).toEqualTypeOf<Invoice>();
  expectTypeOf(await invoices.save(new Invoice())).toEqualTypeOf<Invoice>();
  expectTypeOf(invoices.changes(invoice).total?.to).toEqualTypeOf<string | undefined>();
  customers.create({ address: { city: 'Oslo', lines: ['1'] }, settings: null, tags: ['a'], nickname: undefined });

  // @ts-expect-error no such field
  invoices.create({ total: 1, totl: 1 });
  // @ts-expect-error not a number, further in
  invoices.create({ lines: [{ quantity: 'one' }] });
  // @ts-expect-error one, not many
  invoices.create({ customer: [customer] });
  // @ts-expect-error no such field
  invoice.assign({ total: '1', totl: 1 });
  // @ts-expect-error not a date
  invoice.assign({ invoiceDate: true });
  // @ts-expect-error data, not a record
  invoices.save({ total: '1' });
  // @ts-expect-error another model's
  invoices.save(customer);
  // @ts-expect-error no such field
  invoices.changes(invoice).totl satisfies unknown;
}

export async function relationsAreLoadedByName(invoice: Invoice) {
  expectTypeOf(await invoices.getRelated(invoice, 'lines')).toEqualTypeOf<InvoiceLine[]>();
  expectTypeOf(await customer.getRelated('referrer')).toEqualTypeOf<Customer | null>();
  expectTypeOf(invoice.peekRelated('customer')).toEqualTypeOf<Customer | undefined>();
  expectTypeOf(await invoice.getRelated<Track[]>('noProperty')).toEqualTypeOf<Track[]>();

  // @ts-expect-error no such relation
  await invoice.getRelated('line');
  // @ts-expect-error a field
  await invoices.getRelated(invoice, 'total');
}

export function bulkWritesTakeFields() {
  invoices.insertMany([{ customerId: 1, total: 5, invoiceDate: '2026-12-21' }]);
  invoices.upsert({ invoiceId: 1 }, { on: ['invoiceId'] });
  invoices.updateWhere({ customer: op.has({ active: true }) }, { total: op.increment('0.5'), invoiceDate: sql`now()` });
  invoices.get({ invoiceId: 1 });

  // @ts-expect-error a relation
  invoices.insertMany([{ customer }]);
  // @ts-expect-error no such field
  invoices.upsert({}, { on: 'id' });
  // @ts-expect-error not a number
  customers.updateWhere({}, { tier: op.increment() });
  // @ts-expect-error a test, not a change
  invoices.updateWhere({}, { total: op.gt(1) });
  // @ts-expect-error no key
  invoices.get(undefined);
}
