import type { Mapping, RelationProperty } from '@tenon/model-mapping';
import type { Frame, TransactionFrame } from '@tenon/transaction-manager';
import type { ReadOptions } from '../inputs/read-options';
import { type Checkpoint, checkpointAround } from '../records/checkpoint';
import { Edits } from '../records/edits';
import { mergeOlderRow, mergeRow, mergeUndoably, rowDiffers } from '../records/merge-row';
import { type RecordState, stateOf, type UncommittedRead } from '../records/record-state';
import { wasWrittenSince, writeClock } from '../records/write-clock';
import type { ModelSession } from '../session/model-session';

/**
 * Records when and where one read saw the database: on a replica or the primary, in which transaction, and at what
 * time. That decides whether the read's rows may update the records that the scope already has.
 */
export class ReadView {
  /** The write clock from before the rows were asked for. */
  readonly began = writeClock();
  /** Its rows may come from a replica, and so be older than what a record has. */
  readonly mayLag: boolean;
  readonly checkpoint: Checkpoint | undefined;
  readonly #frame: Frame | undefined;
  #source: UncommittedRead | undefined;

  /** @param locks It locks its rows, so they are the newest there are. */
  constructor(
    readonly session: ModelSession,
    options: ReadOptions,
    private readonly locks = false,
  ) {
    this.#frame = session.frame;
    this.checkpoint = checkpointAround(this.#frame);
    this.mayLag = session.mayUseReplica(options);
  }

  /**
   * Whether the read needs a separate record for this row, so that its values do not mix with another transaction's.
   */
  needsCopy(known: RecordState, mapping: Mapping, row: readonly unknown[]): boolean {
    const { checkpoint } = this;
    const user = known.usedIn?.root;
    if (user && user === checkpoint?.root) return false;
    if (user?.isOpen) {
      const isConcurrent = !this.#isCalledFrom(user) && (checkpoint !== undefined || !isManual(user));
      return isConcurrent || (user.transaction.changedRows && rowDiffers(known, mapping, row));
    }
    // A transaction that a hook opened works on the records of that hook's save.
    if (!checkpoint || checkpoint.root.frame.parent?.transaction) return false;
    if (known.saving || checkpoint.wasReadElsewhere(known)) return true;
    // The transaction may be reading from a snapshot that is older than the record.
    const isNewer = Math.max(known.writtenAt, known.readAt) > checkpoint.root.began;
    return isNewer && !this.locks && rowDiffers(known, mapping, row);
  }

  /**
   * The record for the same row in the read's transaction. `undefined` if another transaction is using the only one.
   */
  ownVersionOf(state: RecordState): RecordState | undefined {
    const { checkpoint } = this;
    const { mapping, row } = state;
    const copy = checkpoint?.copies.of(mapping!.definition).get(mapping!.identify(row));
    const user = state.usedIn?.root;
    const isTaken = user?.isOpen && !this.#isCalledFrom(user) && (checkpoint !== undefined || user.hasSaved(state));
    return copy ?? (isTaken ? undefined : state);
  }

  /** Notes where a new record's row came from. */
  stamp(state: RecordState): void {
    this.#noteRead(state, state.row);
    this.share(state);
    state.source = this.uncommittedSource();
  }

  /** Notes that the read has given this record to its caller. */
  share(known: RecordState): void {
    const { checkpoint, session } = this;
    if (!checkpoint && session.unit.checkpoints.size === 0) return;
    const user = known.usedIn?.root;
    if (user?.isOpen && user !== checkpoint?.root && this.#isCalledFrom(user)) return;
    if (checkpoint) checkpoint.use(known);
    else for (const other of session.unit.checkpoints) if (!isManual(other.root)) other.readElsewhere(known);
  }

  /** Brings a record up to date with its row, unless the record knows of something newer. */
  merge(known: RecordState, mapping: Mapping, row: readonly unknown[]): void {
    // A rollback has made it new again while the row was on its way.
    if (known.status === 'new') return;
    const isCurrent = this.locks && !this.checkpoint?.hasSaved(known);
    if (!isCurrent && (wasWrittenSince(known, this.began) || known.readAt > this.began))
      return mergeOlderRow(known, mapping, row);
    this.#noteRead(known, row);
    const source = this.uncommittedSource();
    if (known.source?.rolledBack && !known.saving && !row.includes(undefined)) known.source = source;
    if (!source) return mergeRow(known, mapping, row);
    const undo = mergeUndoably(known, mapping, row, source);
    if (undo) this.#onRollback(undo);
  }

  /** Replaces a record's values with the row's, and drops its edits. A rollback restores both. */
  refresh(known: RecordState, mapping: Mapping, row: readonly unknown[]): void {
    const source = this.uncommittedSource();
    this.share(known);
    this.checkpoint?.willSave(known);
    this.#noteRead(known, row);
    if (known.source?.rolledBack) known.source = source;
    const undo = mergeUndoably(known, mapping, row, source, true);
    if (undo) this.#onRollback(undo);
  }

  /**
   * Call it before a relation is loaded. If the transaction rolls back, the snapshot is put back or marked as partial.
   */
  willAttach(owner: RecordState, property: RelationProperty, members: readonly object[]): void {
    if (!this.uncommittedSource()) return;
    for (const member of members) {
      const state = stateOf(member)!;
      if (state.loadedInto !== undefined) (state.loadedInto ??= new Set()).add(owner);
    }
    const { record, snapshots } = owner;
    const before = snapshots?.[property.index];
    this.#onRollback(() => {
      const loaded = owner.snapshots?.[property.index];
      if (!loaded) return;
      const edits = Edits.of(owner);
      owner.setSnapshot(property.index, before ?? { ...loaded, partial: true });
      if (property.read(record) !== undefined) edits.restore(owner, [property]);
    });
  }

  #onRollback(undo: () => void): void {
    if (this.#frame?.transaction) this.#frame.onRollback.push(undo);
  }

  #noteRead(state: RecordState, row: readonly unknown[]): void {
    if (this.mayLag || row.includes(undefined)) return;
    // Without a lock, a transaction may see the database as it was when the transaction began.
    const asOf = this.checkpoint && !this.locks ? this.checkpoint.root.began : this.began;
    if (asOf > state.readAt) state.readAt = asOf;
  }

  /** Present if the read can see changes of its own transaction, which may yet be rolled back. */
  uncommittedSource(): UncommittedRead | undefined {
    if (this.#source || !(this.#frame?.transaction as TransactionFrame | undefined)?.changedRows) return this.#source;
    const source: UncommittedRead = (this.#source = { rolledBack: false });
    this.#onRollback(() => void (source.rolledBack = true));
    return source;
  }

  /** Whether that transaction is waiting for this read's, as one does for a `requiresNew` inside it. */
  #isCalledFrom({ frame }: Checkpoint): boolean {
    return this.#frame?.isWithin(frame) ?? false;
  }
}

/**
 * Code that holds a manual transaction also makes calls outside it, so such a call does not indicate concurrent work.
 */
const isManual = ({ frame }: Checkpoint): boolean => frame.driver === 'handle';
