import { performance } from 'node:perf_hooks';
import type { EndTransaction } from '@tenon/db-adapter';
import type { ScopeRecording } from '@tenon/tenancy';
import type { Sampler } from '../measuring/sampler';
import type { Shape } from '../measuring/shapes';
import { codeOf, type StatementCounter, type TimedStatement } from '../measuring/timed-statement';
import type { ProfileKind } from '../stores/stored-format';
import { type CallStack, captureStack } from './caller';
import type { ProfilingSettings } from './profiling-options';

/** A profile holds this many statements, transactions and distinct SELECTs. Further statements are only counted. */
const LONGEST = 250;

export interface Repeat {
  readonly shape: Shape;
  count: number;
  totalMs: number;
  /** Stacks from one statement's start and end. A batched load's stack reaches its caller only at the end. */
  readonly stacks: CallStack[];
}

export interface TimedTransaction {
  readonly askedAt: number;
  readonly waitedMs: number;
  endedAt?: number;
  outcome: 'commit' | 'rollback' | 'open';
}

export interface RecordingHost {
  readonly settings: ProfilingSettings;
  readonly sampler: Sampler;
  keep(recording: Recording): void;
}

/** What one request, job or scope does. All are recorded, since any may turn out slow; few are then written out. */
export class Recording implements ScopeRecording, StatementCounter {
  readonly startedAt = performance.now();
  readonly statements: TimedStatement[] = [];
  transactions: Map<object, TimedTransaction> | undefined = undefined;
  /** By shape. Made only once there are enough statements for a repeat. */
  selects: Map<string, Repeat> | undefined = undefined;
  statementCount = 0;
  databaseMs = 0;
  waitedMs = 0;
  durationMs = 0;
  status: number | undefined = undefined;
  error: string | null = null;
  ended = false;
  readonly #sampled: boolean;

  constructor(
    private readonly host: RecordingHost,
    readonly kind: ProfileKind,
    public name: string,
    public tenant: string | undefined,
  ) {
    this.#sampled = host.sampler.take();
  }

  get slow(): boolean {
    return this.durationMs >= this.host.settings.slowMs;
  }

  /** A request that was answered with a 404 has done its job, whatever was thrown on the way. */
  get failed(): boolean {
    return this.status === undefined ? this.error !== null : this.status >= 500;
  }

  /** Call it where the statement is asked for, while the stack still leads to the application. */
  add(statement: TimedStatement): void {
    if (++this.statementCount === this.host.settings.repeats) {
      this.selects = new Map();
      for (const earlier of this.statements) this.#noteSelect(earlier);
    }
    if (this.statements.length < LONGEST) this.statements.push(statement);
    if (this.selects) this.#noteSelect(statement);
  }

  count(statement: TimedStatement): void {
    const { durationMs = 0, waitedMs } = statement;
    this.databaseMs += durationMs;
    this.waitedMs += waitedMs;
    const repeat = this.selects?.get(statement.shape.id);
    if (!repeat) return;
    repeat.totalMs += durationMs;
    if (repeat.stacks.length === 1) repeat.stacks.push(captureStack());
  }

  begin(transaction: object, waitedMs: number): EndTransaction | undefined {
    this.transactions ??= new Map();
    // Its statements, asked for before it had a connection, have counted this wait already.
    if (!this.statements.some((statement) => statement.transaction === transaction)) this.waitedMs += waitedMs;
    if (this.transactions.size >= LONGEST) return undefined;
    const timed: TimedTransaction = { askedAt: performance.now() - waitedMs, waitedMs, outcome: 'open' };
    this.transactions.set(transaction, timed);
    return (outcome) => Object.assign(timed, { outcome, endedAt: performance.now() });
  }

  fail(error: unknown): void {
    this.error = codeOf(error);
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.durationMs = performance.now() - this.startedAt;
    if (this.#sampled || this.slow || this.failed) this.host.keep(this);
  }

  /** Ends it with no profile. */
  discard(): void {
    this.ended = true;
  }

  #noteSelect({ shape, source, durationMs = 0 }: TimedStatement): void {
    if (!shape.isSelect || source !== undefined) return;
    const selects = this.selects!;
    const repeat = selects.get(shape.id);
    if (!repeat) {
      if (selects.size < LONGEST) selects.set(shape.id, { shape, count: 1, totalMs: durationMs, stacks: [] });
      return;
    }
    repeat.totalMs += durationMs;
    if (++repeat.count === this.host.settings.repeats && (this.#sampled || this.host.sampler.spareStack()))
      repeat.stacks.push(captureStack());
  }
}
