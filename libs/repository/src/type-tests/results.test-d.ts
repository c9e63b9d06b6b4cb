import { type CursorPage, type FindOptions, type Include, type Loaded, op, type Page } from '@tenon/model-core';
import { expectTypeOf } from 'vitest';
import { type Customer, customers, type Invoice, type InvoiceLine, invoices, lines, type Track } from './store.test-d';

export async function aPlainReadGivesTheClass() {
  expectTypeOf(await invoices.get(404)).toEqualTypeOf<Invoice>();
  expectTypeOf(await invoices.find({ where: { total: 1 }, cache: { lifetime: 60 } })).toEqualTypeOf<Invoice[]>();
  expectTypeOf(await invoices.findOne()).toEqualTypeOf<Invoice | null>();
  for await (const invoice of invoices.stream()) expectTypeOf(invoice).toEqualTypeOf<Invoice>();

  // @ts-expect-error get takes no filter
  invoices.get(1, { where: {} });
  // @ts-expect-error a stream is not cached
  invoices.stream({ cache: { lifetime: 60 } });
}

export async function includedRelationsAreThere(wanted: boolean) {
  const invoice = await invoices.get(404, { include: { lines: { include: { track: true } }, customer: wanted } });
  invoice.lines[0]!.quantity = 2;
  expectTypeOf(invoice.lines.map(({ track }) => track)).toEqualTypeOf<Track[]>();
  for (const line of invoice.lines) expectTypeOf(line.track.name).toBeString();
  invoice.lines.push(lines.create());
  invoice.lines = invoice.lines.filter(({ quantity }) => quantity > 0);
  expectTypeOf(invoice.customer).toEqualTypeOf<Customer | undefined>();
  expectTypeOf(invoice).toExtend<Invoice>();
  expectTypeOf((await invoices.save(invoice)).lines[0]!.track).toEqualTypeOf<Track>();
  expectTypeOf((await invoice.save()).lines[0]!.track).toEqualTypeOf<Track>();

  const named: Loaded<Invoice, { customer: true }> = await invoices.get(1, { include: ['customer'] });
  expectTypeOf(named.customer).toEqualTypeOf<Customer>();
  expectTypeOf((await customers.get(1, { include: ['referrer'] })).referrer).toEqualTypeOf<Customer | null>();
  const filtered = await invoices.get(1, { include: { customer: { where: { invoices: op.some({ total: 1 }) } } } });
  expectTypeOf(filtered.customer).toEqualTypeOf<Customer | null>();

  // @ts-expect-error no such relation, beside one that there is
  invoices.find({ include: { lines: true, custome: true } });
  // @ts-expect-error a field
  invoices.find({ include: ['total'] });
  // @ts-expect-error no such relation, further in
  invoices.find({ include: { lines: { include: { track: true, trak: true } } } });
  // @ts-expect-error no such field
  invoices.find({ include: { lines: { where: { quantity: 1, total: 1 } } } });
  // @ts-expect-error no such field, two relations away
  invoices.find({ include: { lines: { where: { track: op.has({ title: 'x' }) } } } });
  // @ts-expect-error no such option
  invoices.find({ include: { lines: { limit: 1, take: 1 } } });
  // @ts-expect-error Track has no relations
  lines.find({ include: { track: { include: { album: true } } } });
}

export async function nestedIncludesSurviveArrayMethods() {
  const all = await customers.find({ include: { invoices: { include: { lines: true } } } });
  expectTypeOf(all.flatMap(({ invoices }) => invoices).flatMap(({ lines }) => lines)).toEqualTypeOf<InvoiceLine[]>();
  expectTypeOf(all).toExtend<Customer[]>();
  const first = all[0]!;
  first.invoices.push(invoices.create());
  first.invoices = first.invoices.filter(({ lines }) => lines.length > 0);
  await first.assign({ tier: 'paid' }).save();
  await customers.save(all);
}

export async function unselectedFieldsAreNot() {
  const invoice = await invoices.get(1, { select: ['total'], include: { lines: { select: { quantity: true } } } });
  expectTypeOf(invoice.total).toBeString();
  expectTypeOf(invoice).not.toHaveProperty('invoiceDate');
  expectTypeOf(invoice.lines[0]!.quantity).toBeNumber();
  expectTypeOf(invoice.lines[0]!).not.toHaveProperty('unitPrice');
  await invoice.save();
  await invoices.save([invoice, invoices.assign(invoice, { total: 1 })]);
  await lines.delete(invoice.lines);
  lines.create({ invoice });
  invoice.lines = [lines.create()];

  const deep = await customers.get(1, { include: { invoices: { include: { lines: { select: ['quantity'] } } } } });
  expectTypeOf(deep.invoices[0]!.lines[0]!).not.toHaveProperty('unitPrice');
  await customers.save(deep);

  // @ts-expect-error it may lack what a whole one has
  invoice satisfies Invoice;
  // @ts-expect-error another model's
  customers.save(invoice);
  // @ts-expect-error no such field, beside one that there is
  invoices.find({ select: { total: true, totl: true } });
  // @ts-expect-error a relation
  invoices.find({ select: ['customer'] });
}

export async function plainRowsAreOnlyData() {
  const row = await invoices.get(1, { plain: true, select: ['total'], include: { customer: { select: ['tier'] } } });
  expectTypeOf(row).toEqualTypeOf<{ total: string; customer: { tier: 'free' | 'paid' } }>();
  const whole = await customers.get(1, { plain: true });
  expectTypeOf(whole.address).toEqualTypeOf<Customer['address']>();
  expectTypeOf(whole).not.toHaveProperty('save');
  expectTypeOf(whole).not.toHaveProperty('invoices');

  // @ts-expect-error not a record
  customers.save(whole);
}

export async function optionsThatAreNotSpeltOutGiveTheClass(options: FindOptions<Invoice>, include: Include<Invoice>) {
  expectTypeOf(await invoices.find(options)).toEqualTypeOf<Invoice[]>();
  expectTypeOf(await invoices.find({ ...options, limit: 1 })).toEqualTypeOf<Invoice[]>();
  expectTypeOf(await invoices.find({ include })).toEqualTypeOf<Invoice[]>();

  const withLines = { include: { lines: true } } as const satisfies FindOptions<Invoice>;
  expectTypeOf((await invoices.get(1, withLines)).lines).toEqualTypeOf<InvoiceLine[]>();
}

export async function pagesFollowTheirOptions(page: number | undefined, cursor: string | null) {
  expectTypeOf(await invoices.paginate({ page: '2', perPage: 10 })).toEqualTypeOf<Page<Invoice>>();
  expectTypeOf(await invoices.paginate({ offset: 0 })).toEqualTypeOf<Page<Invoice>>();
  expectTypeOf(await invoices.paginate({ cursor })).toEqualTypeOf<CursorPage<Invoice>>();
  expectTypeOf(await invoices.paginate({ page })).toEqualTypeOf<Page<Invoice> | CursorPage<Invoice>>();
  const { items } = await invoices.paginate({ page: 1, include: { lines: true } });
  expectTypeOf(items[0]!.lines).toEqualTypeOf<InvoiceLine[]>();

  // @ts-expect-error one or the other
  (await invoices.paginate({ page: 1, cursor })).total satisfies number;
}

export async function aggregatesFollowTheirFields() {
  expectTypeOf(await invoices.sum('total')).toEqualTypeOf<string | null>();
  expectTypeOf(await invoices.average('total')).toEqualTypeOf<string | null>();
  expectTypeOf(await lines.average('quantity')).toEqualTypeOf<number | null>();
  expectTypeOf(await invoices.max('invoiceDate', { where: { customerId: 1 } })).toEqualTypeOf<Date | null>();

  // @ts-expect-error not a number
  invoices.sum('invoiceDate');
  // @ts-expect-error no such field
  invoices.min('totl');
}
