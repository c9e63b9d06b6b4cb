import type { ForeignKey, Relation, RelationProperty } from '@tenon/model-mapping';
import type { OwnersByRelation } from '../loading/related-loader';
import type { RecordState } from '../records/record-state';
import type { RowParams } from '../writing/row-checks';

/** The record that a foreign key is to refer to, because a relation says so. */
export interface Parentage {
  readonly key: ForeignKey;
  readonly parent: RecordState | null;
  readonly via: RelationProperty;
}

/** A record to insert or update. */
export interface Write {
  readonly state: RecordState;
  readonly isNew: boolean;
  parents: readonly Parentage[];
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
export interface SeenRelation {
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
  /** With whether the row goes for good, and is not only marked. */
  readonly deletes = new Map<RecordState, boolean>();
  readonly joins: JoinChange[] = [];
  /** What the records must remember once the plan is written. */
  readonly edited: SeenRelation[] = [];
  /** Relations that were edited without being loaded, and cannot be written without knowing what they hold. */
  unloaded: OwnersByRelation | undefined = undefined;
  /** A record that another save is writing. */
  busy: RecordState | undefined = undefined;
  /** It is a hook's save, and needs what the save around it has yet to write. */
  needsOuter = false;

  get isEmpty(): boolean {
    return this.writes.size + this.deletes.size + this.joins.length === 0;
  }

  /** The records that no other save may write in the meantime. */
  states(): RecordState[] {
    const states = [...this.writes.keys()];
    for (const state of this.deletes.keys()) states.push(state);
    for (const { state } of this.edited) states.push(state);
    return states;
  }
}
