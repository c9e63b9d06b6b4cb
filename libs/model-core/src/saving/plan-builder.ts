import { invalidQuery, TenonError } from '@tenon/errors';
import { definitionOfRecord, type Mappings, type Relation } from '@tenon/model-mapping';
import { adopt } from '../records/adopt';
import { isReadOnly } from '../records/changes';
import type { Journal } from '../records/journal';
import { type RecordState, stateOf } from '../records/record-state';
import { keyWasSet, Parentages, refersTo, setToDiffer } from './parentages';
import { Plan, type Write } from './plan';
import type { Errand } from './save-request';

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
  readonly parentages = new Parentages();
  /** Every record reached so far, in the order in which to visit them. */
  readonly queue: RecordState[] = [];
  readonly removals: Removal[] = [];
  /** Whether the roots being walked now were saved with cascade. */
  cascades = true;
  readonly #mappings: Mappings;

  constructor(
    readonly errand: Errand,
    readonly journal: Journal,
  ) {
    this.#mappings = errand.session.mappings;
  }

  stateOf(record: object): RecordState {
    const { session } = this.errand;
    const state = stateOf(record);
    if (state?.unit === session.unit && state.mapping?.family === this.#mappings) return state;
    return adopt(record, session.unit, this.#mappings.of(state?.mapping?.definition ?? definitionOfRecord(record)));
  }

  /** False for a record that is not this save's to write now. */
  isFree(state: RecordState): boolean {
    const claim = state.saving ? this.errand.claimOn(state) : 'ours';
    if (claim === 'other') this.plan.busy = state;
    return claim === 'ours';
  }

  need(state: RecordState): void {
    if (!this.isFree(state)) this.plan.needsOuter = true;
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
    const forGood = force || !state.mapping!.deletedAt;
    this.need(state);
    if (state.status !== 'saved' || (state.gone && !forGood)) return;
    if (isReadOnly(state)) throw readOnlyError(state);
    this.plan.deletes.set(state, forGood);
  }

  noteEdited(state: RecordState, relation: Relation, members: readonly object[]): void {
    this.plan.edited.push({ state, relation, members: members.slice(), ownerWasNew: state.status === 'new' });
  }

  /** A new record that a relation refers to has to be inserted first, by this save. */
  needSaved(state: RecordState, relation: Relation): void {
    if (state.status !== 'new') return;
    this.need(state);
    if ((relation.cascades && this.cascades) || this.errand.roots.has(state.record)) return;
    throw invalidQuery(
      `${relation.property.label} holds a new record, and this save does not cascade to it. Save that record first.`,
    );
  }

  giveChild(parent: RecordState, { key, property }: Relation, child: RecordState): void {
    this.need(child);
    if (keyWasSet(child, key) && !refersTo(child, key, parent)) throw setToDiffer(key, property);
    this.parentages.add(child, { key, parent, via: property });
  }
}
