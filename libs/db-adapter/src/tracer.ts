import type { Statement } from './base/statement';
import type { Route } from './route';

/** Follows one statement, which ends with one `finish` or one `fail`. */
export interface StatementTrace {
  /** It has its connection. A statement that is tried again is marked again. */
  markSent(): void;
  finish(rowCount: number): void;
  fail(error: unknown): void;
}

export type EndTransaction = (outcome: 'commit' | 'rollback') => void;

/**
 * Measures statements for Tenon's own use, at a fraction of the cost of events. It is called in the context of the
 * code that asked, and never throws.
 */
export interface Tracer {
  /** @param transaction Stands for the transaction that it is part of. */
  statement(route: Route, statement: Statement, transaction: object | undefined): StatementTrace;
  transaction?(transaction: object, waitedMs: number): EndTransaction | undefined;
}

export function joinTracers(first: Tracer | undefined, second: Tracer): Tracer {
  if (!first) return second;
  return {
    statement(...about) {
      const traces = [first.statement(...about), second.statement(...about)];
      return {
        markSent: () => traces.forEach((trace) => trace.markSent()),
        finish: (rowCount) => traces.forEach((trace) => trace.finish(rowCount)),
        fail: (error) => traces.forEach((trace) => trace.fail(error)),
      };
    },
    transaction(...about) {
      const ends = [first.transaction?.(...about), second.transaction?.(...about)];
      return (outcome) => ends.forEach((end) => end?.(outcome));
    },
  };
}
