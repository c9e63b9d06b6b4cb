import { TenonError } from './tenon-error';

/** The limits that docs/errors.md states. The number of parameters is the engine's own: see `Capabilities`. */
export const LIMITS = {
  /** Characters in one statement or script. */
  statementLength: 64 * 1024 * 1024,
  /** Characters in one model query. */
  modelQueryLength: 256 * 1024,
  /** Levels of transactions, `sql` fragments, filters, includes or a model query's expressions inside each other. */
  nesting: 128,
  /** Times that hooks may make one save write again, and levels of saves inside hooks. */
  hookRounds: 32,
  /** Bytes in a config file. */
  configSize: 16 * 1024 * 1024,
} as const;

export function checkLimit(what: string, actual: number, limit: number, remedy: string): void {
  if (actual <= limit) return;
  const [found, allowed] = [actual, limit].map((count) => count.toLocaleString('en-US'));
  throw new TenonError('LIMIT_EXCEEDED', `${what} is ${found}, and the limit is ${allowed}. ${remedy}`);
}
