import { TenonError } from '@tenon/errors';
import type { RecordState } from './record-state';
import { noteWrite } from './write-clock';

/**
 * Locks the records that one save is writing. Another save that reaches one of them waits, so nothing is inserted
 * twice.
 */
export class SaveLock {
  /** The locked records, each with the outer save's lock that it had before, if any. */
  readonly #held = new Map<RecordState, SaveLock | undefined>();
  /** Locked, and not yet written. */
  #pending: readonly RecordState[] | ReadonlySet<RecordState> = [];
  #waitsFor: SaveLock | undefined;
  #waiters: (() => void)[] | undefined;
  #inner: Set<SaveLock> | undefined;

  /** @param outer The lock of the save whose hook started this one. */
  constructor(private readonly outer: SaveLock | undefined) {
    if (outer) (outer.#inner ??= new Set()).add(this);
  }

  acquire(states: readonly RecordState[]): void {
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

  ownerOf(state: RecordState): 'ours' | 'outer' | 'other' {
    const holder = state.saving!;
    if (holder === this) return 'ours';
    if (!this.#isInside(holder)) return 'other';
    // Few saves have others inside them, so the set is made only now.
    const pending = holder.#pending instanceof Set ? holder.#pending : (holder.#pending = new Set(holder.#pending));
    return pending.has(state) ? 'outer' : 'ours';
  }

  async waitFor(holder: SaveLock): Promise<void> {
    const waiting = new Set([holder]);
    for (const lock of waiting) {
      if (lock === this || this.#isInside(lock))
        throw new TenonError(
          'DEADLOCK',
          "Two saves in one scope each wait for a record that the other's hooks have changed. Run them one after the other.",
        );
      for (const next of [lock.#waitsFor, ...(lock.#inner ?? [])]) if (next) waiting.add(next);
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

  #isInside(other: SaveLock): boolean {
    let lock = this.outer;
    while (lock && lock !== other) lock = lock.outer;
    return lock !== undefined;
  }
}
