import { checkKeys, invalidQuery, isPlainObject } from '@tenon/errors';

const A_YEAR = 365 * 24 * 3600;

export function checkCacheOption(cache: unknown): void {
  if (cache === undefined || cache === false) return;
  if (isPlainObject(cache)) {
    checkKeys(cache, ['lifetime'], 'cache');
    if (typeof cache.lifetime === 'number' && cache.lifetime > 0 && cache.lifetime <= A_YEAR) return;
  }
  throw invalidQuery('cache takes a lifetime in seconds, above zero and at most a year, as in { lifetime: 60 }.');
}
