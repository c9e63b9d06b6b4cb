import { TenonError } from '@tenon/errors';
import type { RecordState } from './record-state';
import { noteWrite } from './write-clock';

/** The records that one save is writing. Another save that meets one waits, so that nothing is inserted twice. */
export class Claims {
  /** Each with the claim of an outer save that it took over. */
  readonly #held = new Map<RecordState, Claims | undefined>();
  /** Claimed, and not yet written. */
  #pending: readonly RecordState[] | ReadonlySet<RecordState> = [];
  #waitsFor: Claims | undefined;
  #waiters: (() => void)[] | undefined;
  #inner: Set<Claims> | undefined;

  /** @param outer Those of the save whose hook made this one. */
  constructor(private readonly outer: Claims | undefined) {
    if (outer) (outer.#inner ??= new Set()).add(this);
  }

  take(states: readonly RecordState[]): void {
    this.#pending = states;
    for (const state of states) {
      if (this.#held.has(state)) continue;
      this.#held.set(state, state.saving);
      state.saving = this;
    }
  }

  /** From here on, a hook's own save may write the records again. */
  markWritten(): void {
    this.#pending = [];
  }

  on(state: RecordState): 'ours' | 'outer' | 'other' {
    const holder = state.saving!;
    if (holder === this) return 'ours';
    if (!this.#isInside(holder)) return 'other';
    // Few saves have others inside them, so the set is made only now.
    const pending = holder.#pending instanceof Set ? holder.#pending : (holder.#pending = new Set(holder.#pending));
    return pending.has(state) ? 'outer' : 'ours';
  }

  async waitFor(holder: Claims): Promise<void> {
    const waiting = new Set([holder]);
    for (const claims of waiting) {
      if (claims === this || this.#isInside(claims))
        throw new TenonError(
          'DEADLOCK',
          "Two saves in one scope each wait for a record that the other's hooks have changed. Run them one after the other.",
        );
      for (const next of [claims.#waitsFor, ...(claims.#inner ?? [])]) if (next) waiting.add(next);
    }
    this.#waitsFor = holder;
    await new Promise<void>((resolve) => (holder.#waiters ??= []).push(resolve));
    this.#waitsFor = undefined;
  }

  release(): void {
    for (const [state, before] of this.#held) {
      noteWrite(state);
      if (state.saving === this) state.saving = before && before.#held.has(state) ? before : undefined;
    }
    this.#held.clear();
    this.markWritten();
    if (this.outer) this.outer.#inner!.delete(this);
    for (const wake of this.#waiters?.splice(0) ?? []) wake();
  }

  #isInside(other: Claims): boolean {
    let claims = this.outer;
    while (claims && claims !== other) claims = claims.outer;
    return claims !== undefined;
  }
}
