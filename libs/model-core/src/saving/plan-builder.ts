import { invalidQuery, TenonError } from '@tenon/errors';
import { definitionOfRecord, type Mappings, type Relation } from '@tenon/model-mapping';
import { attachToUnit } from '../records/attach-to-unit';
import { isReadOnly } from '../records/changes';
import type { Journal } from '../records/journal';
import { type RecordState, stateOf } from '../records/record-state';
import { keyAndRelationDisagree, keyWasSet, ParentAssignments, refersTo } from './parent-assignments';
import { Plan, type Write } from './plan';
import type { SaveRequest } from './save-request';

/** A child that was taken out of a relation. */
export interface Removal {
  readonly child: RecordState;
  readonly relation: Relation;
}

export const readOnlyError = ({ mapping, readOnly }: RecordState): TenonError =>
  new TenonError(
    'READ_ONLY',
    `This ${mapping!.name} cannot be written: ${readOnly ? 'it was loaded with readOnly' : 'its model is readOnly'}.`,
  );

/** A plan in the making, with the records and removals that have yet to be looked at. */
export class PlanBuilder {
  readonly plan = new Plan();
  readonly assignments = new ParentAssignments();
  /** Every record reached so far, in the order in which to visit them. */
  readonly queue: RecordState[] = [];
  readonly removals: Removal[] = [];
  /** Whether the roots being walked now were saved with cascade. */
  cascades = true;
  readonly #mappings: Mappings;

  constructor(
    readonly request: SaveRequest,
    readonly journal: Journal,
  ) {
    this.#mappings = request.session.mappings;
  }

  stateOf(record: object): RecordState {
    const { session } = this.request;
    const state = stateOf(record);
    if (state?.unit === session.unit && state.mapping?.mappings === this.#mappings) return state;
    return attachToUnit(
      record,
      session.unit,
      this.#mappings.of(state?.mapping?.definition ?? definitionOfRecord(record)),
    );
  }

  /** False if another save has locked the record. If that is an unrelated save, the plan is marked to wait for it. */
  mayWrite(state: RecordState): boolean {
    const lockOwner = state.saving ? this.request.lockOwnerOf(state) : 'ours';
    if (lockOwner === 'other') this.plan.busy = state;
    return lockOwner === 'ours';
  }

  requireLock(state: RecordState): void {
    if (!this.mayWrite(state)) this.plan.needsOuterSave = true;
  }

  reach(state: RecordState): void {
    const { reached } = this.plan;
    if (reached.has(state)) return;
    reached.add(state);
    this.queue.push(state);
  }

  write(state: RecordState): Write {
    let write = this.plan.writes.get(state);
    if (write) return write;
    if (isReadOnly(state)) throw readOnlyError(state);
    this.plan.writes.set(
      state,
      (write = { state, isNew: state.status === 'new', parents: [], values: [], params: [] }),
    );
    return write;
  }

  planDelete(state: RecordState, force: boolean): void {
    const hardDelete = force || !state.mapping!.deletedAt;
    this.requireLock(state);
    if (state.status !== 'saved' || (state.countsAsDeleted && !hardDelete)) return;
    if (isReadOnly(state)) throw readOnlyError(state);
    this.plan.deletes.set(state, hardDelete);
  }

  noteEdited(state: RecordState, relation: Relation, members: readonly object[]): void {
    this.plan.edited.push({ state, relation, members: members.slice(), ownerWasNew: state.status === 'new' });
  }

  /** A new record that a relation refers to has to be inserted first, by this save. */
  requireSaved(state: RecordState, relation: Relation): void {
    if (state.status !== 'new') return;
    this.requireLock(state);
    if ((relation.cascades && this.cascades) || this.request.roots.has(state.record)) return;
    throw invalidQuery(
      `${relation.property.label} holds a new record, and this save does not cascade to it. Save that record first.`,
    );
  }

  giveChild(parent: RecordState, { key, property }: Relation, child: RecordState): void {
    this.requireLock(child);
    if (keyWasSet(child, key) && !refersTo(child, key, parent)) throw keyAndRelationDisagree(key, property);
    this.assignments.add(child, { key, parent, via: property });
  }
}
