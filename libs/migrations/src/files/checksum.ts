import { createHash } from 'node:crypto';

/** Git and editors change line ends and the last newline, and neither is an edit. */
export function checksumOf(text: string): string {
  return createHash('sha256').update(text.replace(/\r\n?/g, '\n').trimEnd()).digest('hex');
}
