import { type Invocation, now } from '../history';
import type { Call, Step, Transaction } from '../plan/plan';
import { WORKLOAD } from '../workload';
import type { Fact } from '../workload/facts';
import type { Scope } from '../workload/operation';
import { Rollback } from '../workload/rollback';
import { failureOf, isIndefinite } from './failure';

/** A program goes on after a savepoint that fails with one of these. */
const RECOVERABLE = ['Rollback', 'STALE_RECORD'];
/** After one of these, Tenon must either carry on with the transaction intact or refuse to commit it. */
const ABORTS = ['DEADLOCK', 'SERIALIZATION_FAILURE', 'LOCK_TIMEOUT', 'CONNECTION_FAILED'];

/** Resolves once the invocation, as it is now, would reach the history even if this process were killed. */
export type Log = (invocation: Invocation) => Promise<void>;

/** Runs one top-level step, and logs what it writes, what it reads and what it is told. */
export class StepRunner {
  /** Written and not rolled back, so far. */
  #writes: readonly Fact[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly invocation: Invocation,
    private readonly log: Log,
  ) {}

  async run(): Promise<void> {
    const { invocation } = this;
    const { step } = invocation;
    await this.log(invocation);
    try {
      await (step.kind === 'call' ? this.#call(step, () => this.#logWrites()) : this.#transaction(step));
      invocation.outcome = 'ok';
    } catch (error) {
      invocation.outcome = isIndefinite(error) && invocation.writes.length > 0 ? 'info' : 'fail';
      invocation.error = failureOf(error);
      // Outside a transaction, a record keeps the edit that could not be saved, and a later save would store it.
      if (step.kind === 'call' && !step.inBackground) this.#forgetRecords();
    }
    invocation.completedAt = now();
    await this.log(invocation);
  }

  async #transaction(transaction: Transaction): Promise<void> {
    let tries = 0;
    await this.scope.orm.db.transaction(async () => {
      this.invocation.retries = tries++;
      this.invocation.writes = this.#writes = [];
      await this.#body(transaction);
      await this.#logWrites();
    }, transaction.options);
  }

  async #savepoint(savepoint: Transaction): Promise<void> {
    const before = this.#writes;
    try {
      await this.scope.orm.db.transaction(() => this.#body(savepoint));
    } catch (error) {
      this.#writes = before;
      const caught = savepoint.catchesAborts ? [...RECOVERABLE, ...ABORTS] : RECOVERABLE;
      if (!caught.includes(failureOf(error).code)) throw error;
    }
  }

  async #body({ steps, rollsBack }: Transaction): Promise<void> {
    for (const step of steps) await this.#nested(step);
    if (rollsBack) throw new Rollback();
  }

  #nested(step: Step): Promise<void> {
    return step.kind === 'call' ? this.#call(step) : this.#savepoint(step);
  }

  #call({ operation, variant, tag, args }: Call, beforeWrite?: () => Promise<void>): Promise<void> {
    const run = WORKLOAD.find(({ name }) => name === operation)!.variants[variant]!;
    return run(
      {
        ...this.scope,
        tag,
        willWrite: async (...facts) => {
          this.#writes = [...this.#writes, ...facts];
          await beforeWrite?.();
        },
        saw: ({ owners, ...read }) => {
          this.invocation.reads.push({ ...read, owners: [...new Set(owners)], uncommitted: this.#writes });
        },
      },
      args,
    );
  }

  #forgetRecords(): void {
    this.scope.orm.clear();
    this.scope.held.clear();
  }

  /** Called last before anything can commit. */
  #logWrites(): Promise<void> {
    this.invocation.writes = this.#writes;
    return this.log(this.invocation);
  }
}
