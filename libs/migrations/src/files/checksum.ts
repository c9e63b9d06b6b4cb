import { createHash } from 'node:crypto';

/** Ignores line endings and the last newline, which Git and editors change. */
export function checksumOf(text: string): string {
  return createHash('sha256').update(text.replace(/\r\n?/g, '\n').trimEnd()).digest('hex');
}
