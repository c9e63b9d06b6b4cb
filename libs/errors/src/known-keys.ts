import { type ErrorCode, TenonError } from './tenon-error';
import { didYouMean, kindOf, quoted } from './wording';

/** An object literal or parsed JSON, from this realm or another (Jest runs tests in one of its own). */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Rejects a misspelt option, which would otherwise be silently ignored. */
export function checkKeys(
  options: unknown,
  known: readonly string[],
  owner: string,
  code: ErrorCode = 'INVALID_QUERY',
): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TenonError(code, `The options of ${owner} must be an object, not ${kindOf(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const hint = didYouMean(key, known) || ` Its options are ${known.join(', ')}.`;
    throw new TenonError(code, `${owner} has no option ${quoted(key)}.${hint}`);
  }
}
