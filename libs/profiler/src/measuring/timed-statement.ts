import { performance } from 'node:perf_hooks';
import type { Route, Statement, StatementTrace } from '@tenon/db-adapter';
import { TenonError } from '@tenon/errors';
import type { Shape, Shapes } from './shapes';

const LONGEST_HELD = 10_000;

export interface StatementCounter {
  count(statement: TimedStatement): void;
}

/** All that profiling makes for a statement. */
export class TimedStatement implements StatementTrace {
  readonly askedAt = performance.now();
  waitedMs = 0;
  /** Unknown until it has ended. */
  durationMs: number | undefined = undefined;
  rowCount: number | null = null;
  error: string | null = null;
  /** Kept only if the application has opted in. */
  params: string[] | null = null;
  readonly source: Statement['source'];
  readonly #sql: string;
  #shape: Shape | undefined;
  #sent = false;

  constructor(
    private readonly shapes: Shapes,
    readonly route: Route,
    { sql, source }: Statement,
    readonly transaction: object | undefined,
    private readonly totals: StatementCounter,
    private readonly recording: StatementCounter | undefined,
  ) {
    this.source = source;
    this.#sql = sql.length > LONGEST_HELD ? '' : sql;
    if (sql.length > LONGEST_HELD) this.#shape = shapes.of(sql, route);
  }

  /** Looked up when it is first needed, which is seldom on the statement's own time. */
  get shape(): Shape {
    return (this.#shape ??= this.shapes.of(this.#sql, this.route));
  }

  markSent(): void {
    this.#sent = true;
    this.waitedMs = performance.now() - this.askedAt;
  }

  finish(rowCount: number): void {
    this.rowCount = rowCount;
    this.#end();
  }

  fail(error: unknown): void {
    this.error = codeOf(error);
    this.#end();
  }

  #end(): void {
    const elapsed = performance.now() - this.askedAt;
    if (!this.#sent) this.waitedMs = elapsed;
    this.durationMs = elapsed - this.waitedMs;
    this.totals.count(this);
    this.recording?.count(this);
  }
}

/** Never the message, which may hold anything. */
export function codeOf(error: unknown): string {
  if (error instanceof TenonError) return error.code;
  return (error instanceof Error && error.constructor.name) || 'Error';
}
