import type { ForeignKey, Relation, RelationProperty } from '@tenon/model-mapping';
import type { OwnersByRelation } from '../loading/related-loader';
import type { RecordState } from '../records/record-state';
import type { RowParams } from '../writing/row-checks';

/** The record that a foreign key is to refer to, because a relation says so. */
export interface ParentAssignment {
  readonly key: ForeignKey;
  readonly parent: RecordState | null;
  readonly via: RelationProperty;
}

/** A record to insert or update. */
export interface Write {
  readonly state: RecordState;
  readonly isNew: boolean;
  parents: readonly ParentAssignment[];
  /** The fields' values when they were checked, by index. */
  values: unknown[];
  params: RowParams;
}

/** A row of a join table to add or remove. */
export interface JoinChange {
  readonly relation: Relation;
  readonly owner: RecordState;
  readonly member: RecordState;
  readonly adds: boolean;
}

/** A relation as it stood when the save looked at it. */
export interface EditedRelation {
  readonly state: RecordState;
  readonly relation: Relation;
  readonly members: readonly object[];
  readonly ownerWasNew: boolean;
}

/** All that one walk of the graph found to do. */
export class Plan {
  /** Every record of the graph, changed or not. */
  readonly reached = new Set<RecordState>();
  readonly writes = new Map<RecordState, Write>();
  /** The value is true for a hard delete, and false for a soft one. */
  readonly deletes = new Map<RecordState, boolean>();
  readonly joins: JoinChange[] = [];
  /** The relations whose snapshots must be updated once the plan is written. */
  readonly edited: EditedRelation[] = [];
  /** Relations that were edited without being loaded, and cannot be written without knowing what they hold. */
  unloaded: OwnersByRelation | undefined = undefined;
  /** A record that another save is writing. */
  busy: RecordState | undefined = undefined;
  /** This save was called from a hook, and depends on a record that the outer save has not written yet. */
  needsOuterSave = false;

  get isEmpty(): boolean {
    return this.writes.size + this.deletes.size + this.joins.length === 0;
  }

  /** The records to lock while the plan is written. */
  states(): RecordState[] {
    const states = [...this.writes.keys()];
    for (const state of this.deletes.keys()) states.push(state);
    for (const { state } of this.edited) states.push(state);
    return states;
  }
}
