import type { History, Outcome } from '../history';
import { flatten, type Step } from '../plan/plan';

/** Counts what a run did. It keeps no history, so a long run needs no more memory than a short one. */
export class Tally {
  readonly #operations = new Map<string, Record<Outcome, number>>();
  readonly #errors = new Map<string, number>();
  readonly #faults = new Map<string, number>();
  #steps = 0;
  #retries = 0;

  add({ invocations, faults }: History): void {
    for (const { step, outcome, error, retries } of invocations) {
      this.#steps++;
      this.#retries += retries;
      if (error) increment(this.#errors, error.code);
      for (const part of flatten(step)) this.#outcomesOf(kindOf(part, part === step))[outcome]++;
    }
    for (const { name, tookEffect } of faults) if (tookEffect) increment(this.#faults, name);
  }

  /** The operations of which every single use failed, though there were enough of them to expect better. */
  neverSucceeded(): string[] {
    return [...this.#operations].filter(([, { ok, fail }]) => ok === 0 && fail >= 50).map(([kind]) => kind);
  }

  format(): string[] {
    return [
      row('Operation', 'ok', 'fail', 'info'),
      ...sorted(this.#operations).map(([kind, { ok, fail, info }]) => row(`  ${kind}`, ok, fail, info)),
      'Error',
      ...sorted(this.#errors).map(([code, count]) => row(`  ${code}`, count)),
      'Fault',
      ...sorted(this.#faults).map(([name, count]) => row(`  ${name}`, count)),
      `${this.#steps} steps, ${this.#retries} retries of transactions.`,
    ];
  }

  #outcomesOf(kind: string): Record<Outcome, number> {
    if (!this.#operations.has(kind)) this.#operations.set(kind, { ok: 0, fail: 0, info: 0 });
    return this.#operations.get(kind)!;
  }
}

function kindOf(step: Step, isTopLevel: boolean): string {
  if (step.kind === 'call') return `${step.operation}/${step.variant}`;
  return isTopLevel ? 'transaction' : 'savepoint';
}

function increment(counts: Map<string, number>, key: string): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

const sorted = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => a.localeCompare(b));

const row = (label: string, ...cells: (string | number)[]): string =>
  label.padEnd(28) + cells.map((cell) => String(cell).padStart(8)).join('');
