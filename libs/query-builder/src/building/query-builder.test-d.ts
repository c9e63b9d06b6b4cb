import { sql } from '@tenon/dialect';
import { op } from '@tenon/model-core';
import type { Orm } from '@tenon/orm';
import type { Repository } from '@tenon/repository';
import { expectTypeOf } from 'vitest';

declare class Customer {
  id: number;
  name: string;
  country: string | null;
  tier: 'gold' | 'plain';
  invoices?: Invoice[];
}

declare class Invoice {
  id: number;
  customerId: number;
  date: Date;
  total: string;
  customer?: Customer;
}

declare class Bare {}

declare const invoices: Repository<Invoice>;
declare const customers: Repository<Customer>;
declare const bare: Repository<Bare>;
declare const orm: Orm;

export async function shapes() {
  const joined = invoices.query('i').join('customer', 'c');
  expectTypeOf(await joined.all()).toEqualTypeOf<Invoice[]>();
  expectTypeOf((await joined.first({ include: { customer: true } }))!.customer).toEqualTypeOf<Customer>();
  expectTypeOf(await joined.select('total', 'c.country').select({ when: 'i.date' }).all()).toEqualTypeOf<
    { total: string; country: string | null; when: Date }[]
  >();
  expectTypeOf(
    await customers.query('c').leftJoin('c.invoices', 'i').selectRecords('c', 'i').select('i.total').first(),
  ).toEqualTypeOf<{ c: Customer; i: Invoice | null; total: string | null } | null>();

  const computed = joined.select((q) => ({
    n: q.count(),
    sum: q.sum('total'),
    mean: q.avg('id'),
    taxed: q.field('id').times(q.field('total')),
    next: q.field('id').plus(1),
    place: q.rank().over({ partitionBy: 'c.country', orderBy: { total: 'desc' } }),
    where: q.coalesce('c.country', q.value('none')),
    size: q.when({ total: op.gt(10) }, 'big').else(null),
    whole: q.field('total').cast('integer'),
    raw: sql`1`,
    last: q
      .from(Invoice)
      .where({ customerId: q.field('c.id') })
      .select((inner) => ({ last: inner.max('date') })),
  }));
  expectTypeOf(
    await computed
      .having({ n: op.gt(1) })
      .orderBy({ sum: 'desc' }, 'c.name')
      .first(),
  ).toEqualTypeOf<{
    n: number;
    sum: string | null;
    mean: number | null;
    taxed: string;
    next: number;
    place: number;
    where: string;
    size: string | null;
    whole: number;
    raw: unknown;
    last: Date | null;
  } | null>();

  const totals = invoices
    .query()
    .groupBy('customerId')
    .select((q) => ({ id: 'customerId', spent: q.sum('total') }));
  const withTotals = customers.query().with('totals', totals);
  expectTypeOf(
    await withTotals
      .join('totals', 't', (q) => ({ 't.id': q.field('id') }))
      .select('name', 't.spent')
      .all(),
  ).toEqualTypeOf<{ name: string; spent: string | null }[]>();
  expectTypeOf(
    await withTotals
      .from('totals')
      .where({ spent: op.gt(5) })
      .all(),
  ).toEqualTypeOf<{ id: number; spent: string | null }[]>();
  expectTypeOf(
    await invoices.query().select('id').union(customers.query().select('id')).orderBy('id').all(),
  ).toEqualTypeOf<{ id: number }[]>();

  joined.where(op.or({ 'c.tier': 'gold' }, { customer: op.has({ name: 'x' }), date: op.gt('2026-01-01') }));
  joined.where((q) => q.field('total').gt(q.field('c.id')).or(q.field('c.country').eq(null)));
  joined.where({ total: op.gt(invoices.query().select((q) => ({ mean: q.avg('total') }))) });
  bare
    .query('b')
    .join('anything', 'a')
    .where({ x: 1, 'a.y': op.gt(2) })
    .select('b.z', 'a.w')
    .orderBy('z');
}

export function mistakes() {
  const query = invoices.query();
  // @ts-expect-error -- no such relation
  query.join('lines', 'l');
  // @ts-expect-error -- not joined
  query.select('c.name');
  // @ts-expect-error -- no such field
  query.where({ totl: 1 });
  // @ts-expect-error -- not one of the members
  query.join('customer', 'c').where({ 'c.tier': 'silver' });
  // @ts-expect-error -- a date is no number
  query.where((q) => q.field('id').gt(new Date()));
  // @ts-expect-error -- nor is an expression of dates
  query.where((q) => q.field('id').eq(q.field('date')));
  // @ts-expect-error -- not a condition
  query.where((q) => q.field('id'));
  // @ts-expect-error -- dates cannot be added to
  query.select((q) => ({ x: q.field('date').plus(1) }));
  // @ts-expect-error -- a rank needs a window
  query.select((q) => ({ x: q.rank() }));
  // @ts-expect-error -- not selected
  query.orderBy({ revenue: 'desc' });
  // @ts-expect-error -- other rows
  query.select('id').union(customers.query().select('name'));
  // @ts-expect-error -- no such common table
  query.from('totals');
  // @ts-expect-error -- rows include nothing
  void query.select('id').all({ include: { customer: true } });
}

export async function language(text: string) {
  expectTypeOf(await orm.query(text)).toEqualTypeOf<Record<string, unknown>[]>();
  expectTypeOf(await orm.query<Invoice>('SELECT * FROM Invoice')).toEqualTypeOf<Invoice[]>();
  expectTypeOf(
    await orm.query(`
      update Invoice SET total = 0`),
  ).toEqualTypeOf<{ affectedRows: number }>();
  expectTypeOf(await orm.query<{ affectedRows: number }>(text)).toEqualTypeOf<{ affectedRows: number }>();
}
