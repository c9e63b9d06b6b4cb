import type { Parameter } from './nodes';

/** A list as JSON text, for engines that unpack one in SQL. Big integers keep their digits; bytes become hex. */
export function jsonList(values: readonly Parameter[]): string {
  const items = values.map((value) => {
    if (typeof value === 'bigint' || typeof value === 'boolean') return BigInt(value).toString();
    return JSON.stringify(Buffer.isBuffer(value) ? value.toString('hex') : value);
  });
  return `[${items.join(',')}]`;
}
