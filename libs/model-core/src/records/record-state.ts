import type { Mapping } from '@tenon/model-mapping';
import type { Unchecked } from './assign';
import type { Changes } from './changes';
import type { Checkpoint } from './checkpoint';
import { type MissingColumns, missingColumnsAfter, missingColumnsOf } from './missing-columns';
import type { SaveLock } from './save-lock';
import type { UnitOfWork } from './unit-of-work';
import { writeClock } from './write-clock';

/**
 * What the database is known to hold for one relation of one record. A save compares the relation with it. Immutable.
 */
export interface RelationSnapshot {
  /** The related records; for a relation to one, none or that one. */
  readonly known: readonly object[];
  /** There may be more rows than these. */
  readonly partial: boolean;
  /** For a belongsTo: the foreign key that led to them. */
  readonly key?: unknown;
  /** Members that a filtered reload left out of the array, and whose own edits must still be saved. */
  readonly filteredOut?: readonly object[] | undefined;
  /** Soft-deleted members were asked for. */
  readonly withDeleted?: boolean | undefined;
}

/** A read made in a transaction that had changed rows. If that is rolled back, the read's values may never have been stored. */
export interface UncommittedRead {
  rolledBack: boolean;
}

export type Status = 'new' | 'saved' | 'deleted';

/** What Tenon remembers of a record. */
export class RecordState {
  /** By the index of the relation. The array is replaced, never changed, so that a rollback can put the old one back. */
  snapshots: readonly (RelationSnapshot | undefined)[] | undefined = undefined;
  /** The lock of the save that is writing it. */
  saving: SaveLock | undefined = undefined;
  /** When it became a record, when it was last written, and when its last read began, by the write clock. */
  readonly createdAt = writeClock();
  writtenAt = 0;
  readAt = 0;
  /** The transaction or savepoint that last read or saved it. */
  usedIn: Checkpoint | undefined = undefined;
  source: UncommittedRead | undefined = undefined;
  /**
   * Set once a save has inserted the record: the owners whose relations a transaction has since loaded it into, or null
   * if none.
   */
  loadedInto: Set<RecordState> | null | undefined = undefined;
  missing: MissingColumns | undefined;
  unchecked: Unchecked | undefined = undefined;
  /** What was just written, while the after-hooks run. */
  written: Changes<object> | undefined = undefined;

  /**
   * @param mapping Absent in a new record until it is first saved.
   * @param row What the database holds, by the index of the field; `undefined` for a column that was not loaded.
   */
  constructor(
    readonly record: object,
    public unit: UnitOfWork,
    public mapping: Mapping | undefined,
    public row: unknown[],
    public status: Status,
    readonly readOnly: boolean,
  ) {
    this.missing = mapping && missingColumnsOf(mapping, status === 'new' ? mapping.definition.sample : record);
    new StateField(record, this);
  }

  setSnapshot(index: number, snapshot: RelationSnapshot | undefined): void {
    const snapshots = this.snapshots ? this.snapshots.slice() : new Array<RelationSnapshot | undefined>(index + 1);
    snapshots[index] = snapshot;
    this.snapshots = snapshots;
  }

  /** Moves it to another version of its table. */
  remap(mapping: Mapping): void {
    const { row, mapping: old } = this;
    if (old === mapping) return;
    this.missing = missingColumnsAfter(this, mapping);
    if (old) this.row = mapping.fields.map(({ name }) => row[old.findField(name)?.index ?? -1]);
    this.mapping = mapping;
  }

  /** Its row is gone, or is marked as deleted. */
  get countsAsDeleted(): boolean {
    const mark = this.mapping?.deletedAt && this.row[this.mapping.deletedAt.index];
    return this.status === 'deleted' || (mark !== undefined && mark !== null && mark !== false);
  }
}

/** A constructor that returns another object makes that object the `this` of its subclass. */
class ReturnsArgument {
  constructor(record: object) {
    return record;
  }
}

/** Puts a private field on the record itself: as invisible as a WeakMap entry, and several times cheaper. */
class StateField extends ReturnsArgument {
  readonly #state: RecordState;

  constructor(record: object, state: RecordState) {
    super(record);
    this.#state = state;
  }

  static read(this: void, record: unknown): RecordState | undefined {
    return typeof record === 'object' && record !== null && #state in record ? record.#state : undefined;
  }
}

export const stateOf = StateField.read;
