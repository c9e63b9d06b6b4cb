import { equal } from 'node:assert/strict';
import { customer, product } from './data';

type Fields = Record<string, unknown>;

const byId = (rows: unknown): Fields[] => [...(rows as Iterable<Fields>)].sort((a, b) => Number(a.id) - Number(b.id));

/** Every value must be decoded. Only a decimal may be either text or a number, as SQLite's drivers give it. */
function same(field: string, actual: unknown, expected: unknown): boolean {
  if (field === 'price') return Number(actual) === Number(expected);
  if (expected instanceof Date) return actual instanceof Date && actual.getTime() === expected.getTime();
  if (field !== 'attributes') return actual === expected;
  const [found, wanted] = [actual, expected] as { colour: string; sizes?: number[] }[];
  return found?.colour === wanted!.colour && found.sizes?.join() === wanted!.sizes!.join();
}

export function verifyRecord(actual: unknown, expected: object): void {
  for (const [field, wanted] of Object.entries(expected) as [string, unknown][]) {
    const found = (actual as Fields)[field];
    if (Array.isArray(wanted)) verifyRecords(byId(found), wanted as object[]);
    // MikroORM keeps a foreign key as a reference. That a child is under the right parent is checked by its own key.
    else if (found === undefined && field.endsWith('Id')) continue;
    else if (!same(field, found, wanted)) {
      throw new Error(`${field} is ${JSON.stringify(found)} rather than ${JSON.stringify(wanted)}.`);
    }
  }
}

export function verifyRecords(actual: readonly unknown[], expected: readonly object[]): void {
  equal(actual.length, expected.length, `There are ${actual.length} records rather than ${expected.length}.`);
  expected.forEach((wanted, at) => verifyRecord(actual[at], wanted));
}

function verifyFirst(actual: unknown, count: number, expected: (id: number) => object): void {
  const records = actual as unknown[];
  equal(records.length, count, `There are ${records.length} records rather than ${count}.`);
  records.forEach((record, at) => verifyRecord(record, expected(at + 1)));
}

export const verifyProducts = (actual: unknown, count: number): void => verifyFirst(actual, count, product);
export const verifyCustomers = (actual: unknown, count: number): void => verifyFirst(actual, count, customer);

/** A stored timestamp. In SQLite each library has its own form: text with or without a zone, or milliseconds. */
export function storedMoment(value: unknown): Date {
  if (typeof value !== 'string') return new Date(value as Date | number);
  return new Date(/(Z|\+00:00)$/.test(value) ? value : `${value}Z`);
}

/** A row of `product` or `draft` as a bare driver reads it. */
export const storedProduct = (row: Fields): Fields => ({
  ...row,
  active: Boolean(row.active),
  createdAt: storedMoment(row.created_at),
  attributes: typeof row.attributes === 'string' ? (JSON.parse(row.attributes) as unknown) : row.attributes,
});
