import { types } from 'node:util';
import { invalidQuery } from '@tenon/errors';
import { Edits, nameOfPart, type RecordPart } from './edits';
import type { RecordState } from './record-state';
import { writeClock } from './write-clock';

/** Edits that a rollback left on a record, because it could not tell whether the transaction had made them. */
interface Leftover {
  readonly parts: readonly RecordPart[];
  readonly left: Edits;
  /** The record's edits when the try began. Unknown for a record from outside the scope. */
  readonly original: Edits | undefined;
}

/**
 * Keeps a retried transaction from applying an edit twice, as `balance -= 10` would on a record that still has the
 * first try's edit. It removes such edits before the new try where it can, and refuses the save where it cannot.
 */
export class RetryGuard {
  readonly #startedAt = Date.now();
  /** When the first try began, by the write clock. */
  readonly #firstBegan: number;
  /** The records whose edits an earlier try has seen. Absent in the first try. */
  #seen: Set<RecordState> | undefined;
  /** What earlier tries left. */
  readonly #inherited = new Map<RecordState, Leftover>();
  readonly #setAside = new Map<RecordState, Leftover>();
  /** What this try leaves. */
  readonly #leftovers = new Map<RecordState, Leftover>();

  constructor(failedTry: RetryGuard | undefined) {
    this.#firstBegan = failedTry ? failedTry.#firstBegan : writeClock();
    if (!failedTry) return;
    this.#seen = failedTry.#seen;
    for (const [state, leftover] of failedTry.#leftovers) {
      // Other work may have saved or changed the record between the tries.
      const pending = Edits.of(state);
      const parts = leftover.parts.filter((part) => pending.has(part) && leftover.left.isStillIn(state, part));
      if (parts.length > 0) this.#inherited.set(state, { ...leftover, parts });
    }
    for (const [state, leftover] of failedTry.#inherited) this.#inherited.set(state, leftover);
  }

  noteSeen(states: Iterable<RecordState>): void {
    this.#seen ??= new Set();
    for (const state of states) this.#seen.add(state);
  }

  noteLeftover(state: RecordState, original: Edits | undefined): void {
    const left = Edits.of(state);
    const parts = original ? original.changedIn(state) : left.parts;
    if (parts.length > 0) this.#leftovers.set(state, { parts, left, original });
  }

  /**
   * Removes the leftover edits for the new try. Call it only if no concurrent work was seen, so that the last try must
   * have made them.
   */
  setEditsAside(): void {
    for (const [state, leftover] of this.#inherited) {
      if (!leftover.original || leftover.left.changedIn(state).length > 0) continue;
      leftover.original.restore(state, leftover.parts);
      this.#inherited.delete(state);
      this.#setAside.set(state, leftover);
    }
  }

  /**
   * Puts back the removed edits of records that the new try has neither used nor edited. Other work must have made
   * them.
   */
  restoreSetAsideEdits(): void {
    for (const [state, leftover] of this.#setAside) {
      const { left, original, parts } = leftover;
      if (state.usedIn?.retry === this || original!.changedIn(state).length > 0) continue;
      left.restore(state, parts);
      this.#inherited.set(state, leftover);
    }
    this.#setAside.clear();
  }

  forget(state: RecordState): void {
    this.#inherited.delete(state);
  }

  /** Throws if a record that is about to be saved may have been edited on top of an earlier try's edit. */
  check(state: RecordState): void {
    const part = this.#suspectParts(state).find((each) => this.#mayAddUp(state, each));
    if (part === undefined) {
      this.#inherited.delete(state);
      this.#seen?.add(state);
      return;
    }
    const { name } = state.mapping!;
    throw invalidQuery(
      `The transaction is running again, and ${name}.${nameOfPart(part)} may still have an ` +
        `edit from its last try, which could not be undone. Load or create this ${name} inside the transaction.`,
    );
  }

  #suspectParts(state: RecordState): readonly RecordPart[] {
    const leftover = this.#inherited.get(state);
    if (leftover) return leftover.parts.filter((part) => !leftover.left.isStillIn(state, part));
    // An earlier try may have edited a record from outside the scope, and failed before it saved it.
    const isUnseen = this.#seen?.has(state) === false && state.createdAt < this.#firstBegan && state.status === 'saved';
    return isUnseen ? Edits.of(state).parts.filter((part) => buildsOnStored(state, part)) : [];
  }

  /**
   * Whether the new value may have been computed from the old one. A single related record, or the current time, cannot
   * have been.
   */
  #mayAddUp({ record }: RecordState, part: RecordPart): boolean {
    if (typeof part !== 'string') return part.many;
    const value: unknown = Reflect.get(record, part);
    return !(types.isDate(value) && value.getTime() >= this.#startedAt && value.getTime() <= Date.now());
  }
}

/** False for an edit that plainly replaces the stored value: NULL, a flag, or text that does not contain the old text. */
function buildsOnStored(state: RecordState, part: RecordPart): boolean {
  if (typeof part !== 'string') return true;
  const [value, stored] = [Reflect.get(state.record, part) as unknown, Edits.NONE.valueOf(state, part)];
  if (typeof value !== 'string' || Number.isFinite(Number(value))) return value !== null && typeof value !== 'boolean';
  return typeof stored === 'string' && value.includes(stored);
}
