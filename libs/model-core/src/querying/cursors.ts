import { createHash } from 'node:crypto';
import type { Parameter } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import type { OrderTerm } from '../conditions/ordering';
import type { Position } from './keyset';

const CURSOR_FORMAT = 1;

/** Tells a cursor of one model and order from that of another. */
function signatureOf(order: readonly OrderTerm[]): string {
  const terms = order.map(({ mapping, path, descending, nulls }) => [mapping.table.name, path, descending, nulls]);
  return createHash('sha256').update(JSON.stringify(terms)).digest('base64url').slice(0, 8);
}

export function writeCursor(order: readonly OrderTerm[], position: Position): string {
  const values = position.map((value) => {
    if (Buffer.isBuffer(value)) return { bytes: value.toString('base64') };
    if (typeof value === 'number' && !Number.isFinite(value)) return { number: String(value) };
    return typeof value === 'bigint' ? { bigint: String(value) } : value;
  });
  return Buffer.from(JSON.stringify([CURSOR_FORMAT, signatureOf(order), ...values])).toString('base64url');
}

/** A cursor comes from outside, so each value in it is checked against its column. */
export function readCursor(order: readonly OrderTerm[], cursor: unknown): Position {
  try {
    const [format, signature, ...values] = JSON.parse(
      Buffer.from(cursor as string, 'base64url').toString(),
    ) as unknown[];
    const position = values.map(revive);
    const fits = ({ field }: OrderTerm, at: number): boolean =>
      position[at] === null || field.canHold(field.encode(field.codec.decode(position[at])));
    const isOurs = typeof cursor === 'string' && format === CURSOR_FORMAT && signature === signatureOf(order);
    if (isOurs && position.length === order.length && order.every(fits)) return position;
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  throw invalidQuery('The cursor is not one that paginate gave for this model and order. Start again without it.');
}

function revive(value: unknown): Parameter {
  if (typeof value !== 'object' || value === null) return value as Parameter;
  const { bytes, number, bigint } = value as Partial<Record<string, string>>;
  if (bytes !== undefined) return Buffer.from(bytes, 'base64');
  return number === undefined ? BigInt(bigint!) : Number(number);
}
