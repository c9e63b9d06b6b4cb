import { invalidConfig, kindOf } from '@tenon/errors';

export const DEFAULT_PREFIX = 'tenon';

export function checkPrefix(prefix: unknown): string {
  if (typeof prefix === 'string' && prefix !== '') return prefix;
  const found = prefix === '' ? 'an empty one' : kindOf(prefix);
  throw invalidConfig(`The prefix must be a string such as "shop", not ${found}.`);
}
