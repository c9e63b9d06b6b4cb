import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';

const FORMAT = 1;

/** JSON alone would refuse a bigint, and take NaN and the infinities for NULL. */
const exactly = (_key: string, value: unknown): unknown =>
  typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
    ? { [typeof value]: String(value) }
    : value;

export function digestOf(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts, exactly)).digest('hex').slice(0, 32);
}

/** Rows as the driver gave them, bigints and bytes included. */
export const packRows = (stamp: string, rows: unknown[][]): Buffer => serialize([FORMAT, stamp, rows]);

/** The caller's own copy; nothing for an entry with another stamp, or one that cannot be read. */
export function unpackRows(stamp: string, entry: Buffer): unknown[][] | undefined {
  try {
    const [format, readUnder, rows] = deserialize(Buffer.from(entry)) as [number, string, unknown[][]];
    return format === FORMAT && readUnder === stamp ? rows : undefined;
  } catch {
    return undefined;
  }
}
