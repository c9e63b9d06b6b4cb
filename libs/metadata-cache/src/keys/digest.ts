import { createHash } from 'node:crypto';

/** 128 bits as lower-case hex, which is safe in any key and file name. */
export function digest(value: string | object): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}
