import type { PlannedFault, Step } from './plan/plan';
import type { Fact } from './workload/facts';

/** `ok`: it took effect. `fail`: it did not. `info`: the caller cannot know. */
export type Outcome = 'ok' | 'fail' | 'info';

export interface Failure {
  /** A TenonError's code, or the name of any other error. */
  readonly code: string;
  readonly message: string;
}

/** What a read gave its caller. */
export interface Observation {
  /** The `owner` of each row. */
  readonly owners: readonly string[];
  /** Set if the read asked for every fact about this subject. */
  readonly subject?: string;
  readonly facts?: readonly Fact[];
  /** The sum of all the tenant's balances. */
  readonly total?: number;
  readonly cached?: boolean;
}

export interface Read extends Observation {
  /** What the reader's own transaction had written so far. */
  readonly uncommitted: readonly Fact[];
}

/** One top-level step of a program, from its invocation to what its caller was told. */
export interface Invocation {
  readonly program: number;
  /** Its position in the program. */
  readonly index: number;
  /** The process that ran it. A worker that is killed comes back as another. */
  readonly process: number;
  readonly tenant: string;
  readonly step: Step;
  readonly invokedAt: number;
  /** Absent if no answer came. */
  completedAt?: number;
  outcome: Outcome;
  error?: Failure;
  /** How many times its transaction ran again. */
  retries: number;
  /** What it asked to commit, without what savepoints and earlier tries rolled back. */
  writes: readonly Fact[];
  reads: Read[];
}

export interface InjectedFault extends PlannedFault {
  readonly invokedAt: number;
  /** False if it found nothing to act on, such as no COMMIT to cut. */
  readonly tookEffect: boolean;
}

export interface History {
  readonly invocations: readonly Invocation[];
  readonly faults: readonly InjectedFault[];
  /** What went wrong with no caller to tell: a process that crashed or hung, a fault that could not be healed. */
  readonly incidents: readonly string[];
}

/** Milliseconds on the machine's monotonic clock, which all its processes share. */
export const now = (): number => Number(process.hrtime.bigint() / 1000n) / 1000;
