import { checkLimit } from '@tenon/errors';
import type { Request } from '../base/adapter';

/** UTF-8 takes no more than this for each unit of a string's `length`. */
const MOST_BYTES_PER_UNIT = 3;

/** The server hangs up on a packet above its limit, often before it has said why, and the transaction is then lost. */
export function checkPacketSize({ sql, params }: Request, limit: number): void {
  const sizeOf = (measure: (value: string | Buffer) => number): number => {
    let bound = 0;
    for (const value of params) if (typeof value === 'string' || Buffer.isBuffer(value)) bound += measure(value);
    // The text and the values travel in a packet each.
    return Math.max(measure(sql), bound);
  };
  if (sizeOf((value) => value.length) * MOST_BYTES_PER_UNIT <= limit) return;
  const remedy = "Send less at a time, or raise the server's max_allowed_packet.";
  checkLimit(
    "The statement's size in bytes",
    sizeOf((value) => Buffer.byteLength(value)),
    limit,
    remedy,
  );
}
