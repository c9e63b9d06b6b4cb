import type { Failure } from '../history';

export function failureOf(error: unknown): Failure {
  if (!(error instanceof Error)) return { code: typeof error, message: String(error) };
  if (error.name === 'TenonError' && 'code' in error) return { code: String(error.code), message: error.message };
  return { code: error.name, message: error.stack ?? error.message };
}

/** Whether Tenon has told the caller that the write may have happened. */
export function isIndefinite(error: unknown): boolean {
  const { code, outcome } = Object(error) as { code?: unknown; outcome?: unknown };
  return outcome === 'unknown' || code === 'CONNECTION_FAILED';
}
