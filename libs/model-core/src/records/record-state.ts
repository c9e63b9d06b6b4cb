import type { Mapping } from '@tenon/model-mapping';
import type { Unchecked } from './assign';
import type { Changes } from './changes';
import type { Checkpoint } from './checkpoint';
import type { Claims } from './claims';
import { type MissingColumns, missingColumnsAfter, missingColumnsOf } from './missing-columns';
import type { UnitOfWork } from './unit-of-work';
import { writeClock } from './write-clock';

/** What the database is known to hold for one relation of one record. A link is replaced, never changed. */
export interface Link {
  /** The related records; for a relation to one, none or that one. */
  readonly known: readonly object[];
  /** There may be more rows than these. */
  readonly partial: boolean;
  /** For a belongsTo: the foreign key that led to them. */
  readonly key?: unknown;
  /** Members that a filtered reload left out of the array, and whose own edits must still be saved. */
  readonly aside?: readonly object[] | undefined;
  /** Soft-deleted members were asked for. */
  readonly withDeleted?: boolean | undefined;
}

/** A read made in a transaction that had changed rows. If that is rolled back, the read's values may never have been stored. */
export interface RowSource {
  rolledBack: boolean;
}

export type Status = 'new' | 'saved' | 'deleted';

/** What Tenon remembers of a record. */
export class RecordState {
  /** By the index of the relation. The array is replaced, never changed, so that a rollback can put the old one back. */
  links: readonly (Link | undefined)[] | undefined = undefined;
  /** The save that is writing it. */
  saving: Claims | undefined = undefined;
  /** When it became a record, when it was last written, and when its last read began, by the write clock. */
  readonly createdAt = writeClock();
  writtenAt = 0;
  readAt = 0;
  /** The transaction or savepoint that last read or saved it. */
  usedIn: Checkpoint | undefined = undefined;
  source: RowSource | undefined = undefined;
  /** For a record that a save has inserted: the owners into whose relations a transaction has read it, or null. */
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
    new Stamp(record, this);
  }

  setLink(index: number, link: Link | undefined): void {
    const links = this.links ? this.links.slice() : new Array<Link | undefined>(index + 1);
    links[index] = link;
    this.links = links;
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
  get gone(): boolean {
    const mark = this.mapping?.deletedAt && this.row[this.mapping.deletedAt.index];
    return this.status === 'deleted' || (mark !== undefined && mark !== null && mark !== false);
  }
}

/** A constructor that returns another object makes that object the `this` of its subclass. */
class Lender {
  constructor(record: object) {
    return record;
  }
}

/** Puts a private field on the record itself: as invisible as a WeakMap entry, and several times cheaper. */
class Stamp extends Lender {
  readonly #state: RecordState;

  constructor(record: object, state: RecordState) {
    super(record);
    this.#state = state;
  }

  static read(this: void, record: unknown): RecordState | undefined {
    return typeof record === 'object' && record !== null && #state in record ? record.#state : undefined;
  }
}

export const stateOf = Stamp.read;
