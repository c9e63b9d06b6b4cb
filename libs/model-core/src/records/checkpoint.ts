import type { Frame, FrameObserver, TransactionFrame } from '@tenon/transaction-manager';
import { EditBaseline } from './edit-baseline';
import { Edits, type RecordPart } from './edits';
import { IdentityMap } from './identity-map';
import { mergeRow } from './merge-row';
import type { RecordState } from './record-state';
import { RetryGuard } from './retry-guard';
import type { UnitOfWork } from './unit-of-work';
import { noteWrite, writeClock } from './write-clock';

/** The checkpoint of the innermost transaction or savepoint that the user opened around `frame`. */
export function checkpointAround(frame: Frame | undefined): Checkpoint | undefined {
  while (frame && !frame.observer) frame = frame.parent;
  return frame?.observer as Checkpoint | undefined;
}

/**
 * The state of a scope's records when a transaction or savepoint began, so that a rollback can restore them.
 *
 * The journal undoes what Tenon did to records. This undoes what the user's code did. Records are plain objects, so
 * Tenon cannot see who edited them, and other work may be running in the same scope. A rollback therefore undoes only
 * the edits of records that the transaction *used*: those it read, saved, or edited before its first `await`.
 */
export class Checkpoint implements FrameObserver {
  readonly began = writeClock();
  readonly parent: Checkpoint | undefined;
  /** The checkpoint of the transaction itself, where this is that of a savepoint. */
  readonly root: Checkpoint;
  /** The transaction's private records, for rows whose usual record is in use by another transaction. */
  readonly copies: IdentityMap;
  readonly retry: RetryGuard;
  isOpen = true;
  /** The records that the scope had at the start, and the edits of those that had any. */
  #scanned: RecordState[];
  readonly #before = new EditBaseline();
  /** The records that it saved or refreshed, with their edits each time. */
  readonly #saved = new Map<RecordState, Edits[]>();
  /** Records that concurrent work has read since the start. The transaction gets copies of these. */
  readonly #readElsewhere = new Set<RecordState>();
  /**
   * Records that concurrent work has also saved or used. A rollback undoes only the edits that this transaction saved.
   */
  readonly #shared = new Set<RecordState>();
  #sawOtherWork = false;

  constructor(
    readonly unit: UnitOfWork,
    readonly frame: Frame,
    failedTry: Checkpoint | undefined,
  ) {
    this.parent = checkpointAround(frame.parent);
    this.root = this.parent?.root ?? this;
    this.copies = this.parent?.copies ?? new IdentityMap();
    this.retry = this.parent?.retry ?? new RetryGuard(failedTry?.retry);
    for (const other of unit.concurrentCheckpoints(this)) other.#sawOtherWork = this.#sawOtherWork = true;
    unit.checkpoints.add(this);
    unit.updateTracing();
    if (failedTry && !failedTry.#sawOtherWork && !this.#sawOtherWork) this.retry.setEditsAside();

    this.#scanned = unit.records.everything();
    for (const state of this.#scanned) this.#before.remember(state);
  }

  get transaction(): TransactionFrame {
    return this.frame.transaction as TransactionFrame;
  }

  /** Whether `other` is this one, or that of a savepoint inside it. */
  encloses(other: Checkpoint | undefined): boolean {
    while (other && other !== this) other = other.parent;
    return other !== undefined;
  }

  run<T>(fn: () => T): T {
    try {
      return fn();
    } finally {
      // No other code can have run since the scan, so the function made these edits.
      for (const state of this.#scanned) if (this.hasSeenEdited(state)) this.use(state);
    }
  }

  /** Whether one of the scope's records has been edited since the start, by anyone. */
  hasSeenEdited(state: RecordState): boolean {
    return this.#before.isEditedSince(state);
  }

  wasReadElsewhere(state: RecordState): boolean {
    return this.root.#readElsewhere.has(state);
  }

  /** Whether another transaction that is still open uses the record. */
  isUsedElsewhere({ usedIn }: RecordState): boolean {
    return usedIn !== undefined && usedIn.root.isOpen && usedIn.root !== this.root;
  }

  hasSaved(state: RecordState): boolean {
    return this.#saved.has(state) || (this.parent?.hasSaved(state) ?? false);
  }

  use(state: RecordState): void {
    if (this.isUsedElsewhere(state)) for (const user of [this, state.usedIn!.root]) user.#shared.add(state);
    state.usedIn = this;
  }

  /** Call it before the record's edits are written or dropped. */
  willSave(state: RecordState): void {
    this.use(state);
    const [earlier, edits] = [this.#saved.get(state), Edits.of(state)];
    if (earlier) earlier.push(edits);
    else this.#saved.set(state, [edits]);
  }

  /** Work outside this transaction has read the record. */
  readElsewhere(state: RecordState): void {
    this.#sawOtherWork = true;
    this.root.#readElsewhere.add(state);
  }

  /** Work outside this transaction is saving the record, so its pending edits now belong to that work. */
  savedElsewhere(state: RecordState): void {
    this.#sawOtherWork = true;
    this.retry.forget(state);
    if (state.usedIn?.root !== this.root) return this.rebase(state);
    this.#shared.add(state);
    if (!this.#saved.has(state)) this.#before.delete(state);
  }

  /**
   * Call it when other work has saved or dropped the record's edits. A rollback then restores the record as it is now.
   */
  rebase(state: RecordState): void {
    if (state.usedIn?.root === this.root || this.#isShared(state)) return;
    this.#before.remember(state);
  }

  committed(): void {
    const { parent } = this;
    if (parent) {
      for (const [state, edits] of this.#saved) parent.#saved.set(state, concat(parent.#saved.get(state), edits));
      for (const state of this.#shared) parent.#shared.add(state);
    } else {
      this.#updateOriginals();
      // A read that began before the commit may not have these writes.
      for (const state of this.#saved.keys()) noteWrite(state);
      this.retry.restoreSetAsideEdits();
    }
    this.#close();
  }

  rolledBack(): void {
    if (!this.parent) this.retry.restoreSetAsideEdits();
    const scanned = new Set(this.#scanned);
    const inScope = this.unit.records.everything();
    const edited = [...new Set([...inScope, ...this.#saved.keys()])].filter((state) => this.hasSeenEdited(state));
    for (const state of edited) this.#restoreRecord(state, scanned.has(state));
    if (!this.parent) this.retry.noteSeen([...inScope, ...this.#saved.keys()]);
    for (const other of this.unit.concurrentCheckpoints(this))
      for (const state of edited) if (this.encloses(state.usedIn)) other.rebase(state);
    for (const watch of this.unit.watches ?? []) watch.afterRollbackOf(this, edited);
    this.#close();
  }

  #isShared(state: RecordState): boolean {
    return this.#shared.has(state) || (this.parent !== undefined && this.parent.#isShared(state));
  }

  #restoreRecord(state: RecordState, wasScanned: boolean): void {
    const saves = this.#saved.get(state) ?? [];
    const isKnown = wasScanned || (state.createdAt > this.began && state.status !== 'new');
    // A record from outside the scope was first seen when it was saved. It keeps the edits that it had then.
    const before = isKnown ? this.#before.of(state) : saves[0];
    if (!before) return;
    const changed = before.changedIn(state);
    const isOurs = (saves.length > 0 || this.encloses(state.usedIn)) && !this.#isShared(state);
    const wasSaved = (part: RecordPart): boolean => saves.some((edits) => edits.isStillIn(state, part));
    before.restore(state, isOurs ? changed : changed.filter(wasSaved));
    const belongsToOther = saves.length === 0 && this.isUsedElsewhere(state);
    if (!this.parent && !belongsToOther) this.retry.noteLeftover(state, isKnown ? before : undefined);
  }

  /**
   * Copies what the transaction saved through its private records to the scope's usual ones, unless those may be newer.
   */
  #updateOriginals(): void {
    for (const copy of this.copies.all()) {
      const { mapping, row } = copy;
      const original = this.unit.records.of(mapping!.definition).get(mapping!.identify(row));
      const written = new Set(this.#saved.get(copy)?.flatMap((edits) => edits.parts));
      if (!original || original.usedIn?.root.isOpen || written.size === 0) continue;
      if (Math.max(original.writtenAt, original.readAt) > copy.writtenAt) continue;
      const wanted = mapping!.fields.map((field) => (written.has(field.property) ? row[field.index] : undefined));
      mergeRow(original, mapping!, copy.readAt > original.writtenAt ? row : wanted);
      noteWrite(original);
    }
  }

  /**
   * Empties the collections. Records still point to an ended checkpoint, which must not keep other records in memory.
   */
  #close(): void {
    this.isOpen = false;
    this.unit.checkpoints.delete(this);
    this.unit.updateTracing();
    this.#scanned = [];
    for (const collection of [this.#before, this.#saved, this.#readElsewhere, this.#shared]) collection.clear();
    if (!this.parent) this.copies.clear();
  }
}

function concat<T>(first: T[] | undefined, second: T[]): T[] {
  for (const item of first ? second : []) first!.push(item);
  return first ?? second;
}
