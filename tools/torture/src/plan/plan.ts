import type { TransactionOptions } from 'tenon-orm';

/** `secured` is shared tables under row-level security. */
export type PlacementKind = 'database' | 'schema' | 'shared' | 'secured';

export interface Tenant {
  readonly id: string;
  readonly placement: PlacementKind;
  /** Names its own database or schema. A tenant that replaces another takes over its place. */
  readonly place: string;
  /** Its account or note number `n` has the key `keyOffset + n`. */
  readonly keyOffset: number;
}

/** One use of an operation of the workload. */
export interface Call {
  readonly kind: 'call';
  /** Unique in the plan, and stored in every row that the call writes. */
  readonly tag: string;
  readonly operation: string;
  readonly variant: string;
  readonly args: object;
  /** The program goes on without waiting for it, so that two things happen at once in one scope. */
  readonly inBackground?: boolean;
}

/** Inside another transaction, it is a savepoint. */
export interface Transaction {
  readonly kind: 'transaction';
  readonly options: Pick<TransactionOptions, 'isolation' | 'retry'>;
  readonly steps: readonly Step[];
  /** Throws after its last step. */
  readonly rollsBack: boolean;
  /** Of a savepoint: the program goes on even after an error that may have ended the whole transaction. */
  readonly catchesAborts?: boolean;
}

export type Step = Call | Transaction;

/** What one scope does. It goes on to the next step whatever became of the last. */
export interface Program {
  readonly kind: 'program';
  readonly id: number;
  readonly worker: number;
  readonly tenant: Tenant;
  readonly steps: readonly Step[];
}

/** Begins when its worker reaches it in the plan. The programs after it do not wait. */
export interface PlannedFault {
  readonly kind: 'fault';
  readonly worker: number;
  readonly name: string;
  readonly args: object;
}

/** How the workers set up their ORMs. */
export interface Settings {
  readonly maxConnections: number;
  readonly cacheStore: 'memory' | 'redis';
  /** Gives every model hooks that wait. */
  readonly slowHooks: boolean;
}

/** All that one round does, as plain data. The seed decides this; only the timing is left to chance. */
export interface Plan {
  readonly settings: Settings;
  /** How many programs each worker runs at once. */
  readonly concurrency: number;
  /** Those that exist at the start. */
  readonly tenants: readonly Tenant[];
  readonly entries: readonly (Program | PlannedFault)[];
}

/** The step and all that are nested in it. */
export function flatten(step: Step): Step[] {
  return step.kind === 'call' ? [step] : [step, ...step.steps.flatMap(flatten)];
}
