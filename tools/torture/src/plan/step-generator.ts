import { WORKLOAD } from '../workload';
import type { Operation } from '../workload/operation';
import type { Call, Step, Transaction } from './plan';
import type { Random } from './random';

const MAX_DEPTH = 3;

interface Choice {
  readonly operation: Operation;
  readonly variant: string;
}

/**
 * Makes the steps of one round. Each round leaves out a random part of the workload (swarm testing), so that the rest
 * meet more often, and one common failure does not hide all others.
 */
export class StepGenerator {
  readonly #choices: readonly Choice[];
  readonly #rollbackRate: number;
  readonly #retryRate: number;
  readonly #overlapRate: number;
  #calls = 0;

  constructor(private readonly random: Random) {
    this.#choices = WORKLOAD.flatMap((operation) => {
      const variants = Object.keys(operation.variants);
      const chosen = new Set([random.pick(variants), ...random.subset(variants, 0.4)]);
      return Array.from({ length: operation.weight }, () =>
        [...chosen].map((variant) => ({ operation, variant })),
      ).flat();
    });
    this.#rollbackRate = random.pick([0, 0.15, 0.3]);
    this.#retryRate = random.pick([0.5, 1]);
    this.#overlapRate = random.pick([0, 0.8]);
  }

  step(depth = 0): Step {
    if (depth < MAX_DEPTH && this.random.chance(depth === 0 ? 0.4 : 0.2)) {
      return this.#transaction(
        depth,
        this.random.list(1, 3, () => this.step(depth + 1)),
      );
    }
    const choice = this.random.pick(this.#choices);
    const call = this.#call(choice);
    if (depth > 0) return call;
    if (choice.operation.needsTransaction) return this.#transaction(depth, [call]);
    return choice.operation.canOverlap && this.random.chance(this.#overlapRate)
      ? { ...call, inBackground: true }
      : call;
  }

  #call({ operation, variant }: Choice): Call {
    const tag = `t${++this.#calls}`;
    return { kind: 'call', tag, operation: operation.name, variant, args: operation.generate(this.random) };
  }

  #transaction(depth: number, steps: Step[]): Transaction {
    const rollsBack = this.random.chance(this.#rollbackRate);
    if (depth === 0) return { kind: 'transaction', options: this.#options(), steps, rollsBack };
    return { kind: 'transaction', options: {}, steps, rollsBack, catchesAborts: this.random.chance(0.3) };
  }

  #options(): Transaction['options'] {
    const { random } = this;
    return {
      ...(random.chance(0.4) && { isolation: random.pick(['read committed', 'repeatable read', 'serializable']) }),
      ...(random.chance(this.#retryRate) && { retry: 5 }),
    };
  }
}
