import { sql } from '@tenon/dialect';
import { op, type Where } from '@tenon/model-core';
import { type Customer, customers, type Invoice, invoices, lines, tracks } from './store.test-d';

declare const customer: Customer;

export function fieldsTakeTheirValuesAndOperators() {
  invoices.find({
    where: { total: op.gt(10), billingState: null, customer: op.has({ country: op.in(['Brazil', 'Chile']) }) },
    orderBy: { invoiceDate: 'desc' },
    include: { lines: { include: { track: true } } },
  });
  invoices.find({ where: { invoiceId: '42', total: '1.98', invoiceDate: op.between('2026-01-01', '2027-01-01') } });
  invoices.find({ where: { invoiceId: op.notIn(new Set([1, 2])), invoiceDate: op.lt(new Date()) } });
  invoices.find({ where: { billingState: op.not(op.or(null, op.startsWith('N'))), total: op.gt(sql`1 + 1`) } });
  customers.find({ where: { tier: op.in(['free', 'paid']), active: true, visits: op.gte(2n ** 60n), nickname: 'Al' } });
  customers.find({ where: { tier: op.contains('ai'), photo: op.ne(null), tags: op.eq(['a']) } });
  tracks.find({ where: { name: op.like('A%') } });

  // @ts-expect-error no such field
  invoices.find({ where: { totl: 1 } });
  // @ts-expect-error no such field, beside one that there is
  invoices.count({ where: { total: 1, totl: 1 } });
  // @ts-expect-error a method
  invoices.find({ where: { view: 1 } });
  // @ts-expect-error not public
  tracks.find({ where: { plays: 1 } });
  // @ts-expect-error not a number
  invoices.find({ where: { invoiceId: 'abc' } });
  // @ts-expect-error not a number
  invoices.find({ where: { invoiceId: op.in([1, true]) } });
  // @ts-expect-error never null
  invoices.find({ where: { total: null } });
  // @ts-expect-error nothing is greater than null
  invoices.find({ where: { billingState: op.gt(null) } });
  // @ts-expect-error not a member
  customers.find({ where: { tier: op.eq('gold') } });
  // @ts-expect-error not text
  invoices.find({ where: { invoiceId: op.contains('1') } });
  // @ts-expect-error a string is not a list
  invoices.find({ where: { billingState: op.in('NY') } });
  // @ts-expect-error only op makes operators
  invoices.find({ where: { total: { gt: 10 } } });
  // @ts-expect-error a change, not a test
  invoices.find({ where: { total: op.increment() } });
  // @ts-expect-error it has no field to test
  invoices.find({ where: op.gt(1) });
}

export function jsonColumnsAreFields() {
  customers.find({ where: { address: { city: 'Oslo', lines: [] }, settings: op.eq({ theme: 'dark', pinned: [1] }) } });
  customers.find({ where: { notes: { any: ['thing'] }, history: [{ a: 1 }] }, select: ['address', 'settings'] });

  // @ts-expect-error not its shape
  customers.find({ where: { settings: { theme: 1, pinned: [] } } });
  // @ts-expect-error not a relation
  customers.find({ include: { settings: true } });
}

export function filtersCombine() {
  invoices.find({ where: op.or({ total: 0 }, op.and({ customerId: 1 }, op.not({ billingState: 'NY' })), sql`1 = 1`) });
  invoices.find({ where: op.or([1, 2].map((customerId) => ({ customerId }))) });
  const typed: Where<Invoice> = op.or({ total: 0 }, { lines: op.none() });
  const apart = op.or({ total: 0 }, { customerId: 1 });
  const paid = op.eq('paid');
  invoices.find({ where: op.and(typed, apart, { customer: op.has({ tier: paid }) }) });

  // @ts-expect-error no such field
  invoices.find({ where: op.or({ total: 0 }, op.not({ totl: 1 })) });
  // @ts-expect-error not a number
  invoices.find({ where: { invoiceId: op.or(1, 'two') } });
}

export function relationsAreTested() {
  invoices.find({ where: { customer, lines: op.some({ track: op.has({ name: op.contains('Love') }) }) } });
  customers.find({ where: { referrer: op.not(null), invoices: op.or(op.none(), op.every({ total: op.lt(5) })) } });
  lines.find({ where: { invoice: op.has({ total: 1 }) } });

  // @ts-expect-error a field of Invoice, not of Customer
  invoices.find({ where: { customer: op.has({ total: 1 }) } });
  // @ts-expect-error not a number, two relations away
  customers.find({ where: { invoices: op.some({ lines: op.some({ quantity: 'many' }) }) } });
  // @ts-expect-error it needs op.has
  invoices.find({ where: { customer: { country: 'Chile' } } });
  // @ts-expect-error a list is never null
  customers.find({ where: { invoices: null } });
  // @ts-expect-error not a relation
  invoices.find({ where: { total: op.has() } });
}

export function ordersNameFields() {
  invoices.find({ orderBy: ['total', { customer: { country: 'desc nulls last' } }], limit: '10' });

  // @ts-expect-error no such direction
  invoices.find({ orderBy: { total: 'down' } });
  // @ts-expect-error no such field
  invoices.find({ orderBy: { customer: { total: 'asc' } } });
  // @ts-expect-error it holds many
  customers.find({ orderBy: { invoices: { total: 'asc' } } });
}
