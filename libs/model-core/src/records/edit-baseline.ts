import { hasEdits } from './changes';
import { Edits } from './edits';
import type { RecordState } from './record-state';

/** The edits that records had at some moment, against which later edits are found. Records with none take no room. */
export class EditBaseline {
  readonly #edits = new Map<RecordState, Edits>();

  of(state: RecordState): Edits {
    return this.#edits.get(state) ?? Edits.NONE;
  }

  /** Makes the record's current edits its baseline. */
  remember(state: RecordState): void {
    if (hasEdits(state)) this.#edits.set(state, Edits.of(state));
    else this.#edits.delete(state);
  }

  set(state: RecordState, edits: Edits): void {
    this.#edits.set(state, edits);
  }

  delete(state: RecordState): void {
    this.#edits.delete(state);
  }

  clear(): void {
    this.#edits.clear();
  }

  isEditedSince(state: RecordState): boolean {
    const before = this.#edits.get(state);
    return before ? before.changedIn(state).length > 0 : hasEdits(state);
  }
}
