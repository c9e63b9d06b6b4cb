import { invalidQuery, kindOf, TenonError } from '@tenon/errors';
import {
  definitionOfRecord,
  type ForeignKey,
  type Held,
  type Mappings,
  type MemberWrites,
  type Relation,
  type RelationProperty,
} from '@tenon/model-mapping';
import type { OwnersByRelation } from '../loading/related-loader';
import { adopt, checkRecord } from '../records/adopt';
import { checkAssignedNames } from '../records/assign';
import { isReadOnly, membersOf, relationEdited } from '../records/changes';
import { dropDeparted } from '../records/drop-departed';
import type { Journal } from '../records/journal';
import { childToken } from '../records/key-tokens';
import { checkStorable } from '../records/missing-columns';
import { type RecordState, stateOf } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { pairKey } from './join-rows';
import { changesKey, keyWasSet, Parentages, refersTo, rowOf, setToDiffer } from './parentages';
import { Plan, type Write } from './plan';

/** What a save was asked to do. */
export interface Errand {
  readonly session: ModelSession;
  /** With whether the save goes on from it to what is loaded. */
  readonly roots: ReadonlyMap<object, boolean>;
  /** With whether `force` was given. */
  readonly doomed: ReadonlyMap<object, boolean>;
  /** How a record that some save has claimed stands to this one. */
  claimOn(state: RecordState): 'ours' | 'outer' | 'other';
}

interface Removal {
  readonly child: RecordState;
  readonly relation: Relation;
}

export function collect(errand: Errand, journal: Journal): Plan {
  return new Walk(errand, journal).run();
}

export const readOnlyError = ({ mapping, readOnly }: RecordState): TenonError =>
  new TenonError(
    'READ_ONLY',
    `This ${mapping!.name} cannot be written: ${readOnly ? 'it was loaded with readOnly' : 'its model is readOnly'}.`,
  );

/** Goes through a loaded graph once, breadth first, and compares each record and relation with what was last saved. */
class Walk {
  readonly #plan = new Plan();
  readonly #parentages = new Parentages();
  readonly #mappings: Mappings;
  readonly #queue: RecordState[] = [];
  readonly #removals: Removal[] = [];
  #adopters: Map<Relation, Map<object, RecordState>> | undefined;
  #visited = 0;
  #cascades = true;

  constructor(
    private readonly errand: Errand,
    private readonly journal: Journal,
  ) {
    this.#mappings = errand.session.mappings;
  }

  run(): Plan {
    for (const [record, force] of this.errand.doomed) this.#doom(this.#stateOf(record), force);
    this.#start(true);
    // A removed child leads to more of the graph, where another may turn out to have been given a new parent.
    const orphans: Removal[] = [];
    while (this.#removals.length + orphans.length > 0) {
      if (this.#removals.length > 0) {
        for (const removal of this.#removals.splice(0)) if (!this.#findsNewParent(removal)) orphans.push(removal);
      } else {
        for (const removal of orphans.splice(0)) if (!this.#findsNewParent(removal)) this.#abandon(removal);
      }
      this.#drain();
    }
    this.#start(false);
    this.#applyParentages();
    for (const state of this.#plan.deletes.keys()) this.#plan.writes.delete(state);
    return this.#plan;
  }

  #start(cascades: boolean): void {
    this.#cascades = cascades;
    this.errand.roots.forEach((wanted, record) => wanted === cascades && this.#reach(this.#stateOf(record)));
    this.#drain();
  }

  #stateOf(record: object): RecordState {
    const { session } = this.errand;
    const state = stateOf(record);
    if (state?.unit === session.unit && state.mapping?.family === this.#mappings) return state;
    return adopt(record, session.unit, this.#mappings.of(state?.mapping?.definition ?? definitionOfRecord(record)));
  }

  /** False for a record that is not this save's to write now. */
  #isFree(state: RecordState): boolean {
    const claim = state.saving ? this.errand.claimOn(state) : 'ours';
    if (claim === 'other') this.#plan.busy = state;
    return claim === 'ours';
  }

  #need(state: RecordState): void {
    if (!this.#isFree(state)) this.#plan.needsOuter = true;
  }

  #reach(state: RecordState): void {
    const { reached } = this.#plan;
    if (reached.has(state)) return;
    reached.add(state);
    this.#queue.push(state);
  }

  #drain(): void {
    while (this.#visited < this.#queue.length) this.#visit(this.#queue[this.#visited++]!);
  }

  #visit(state: RecordState): void {
    const { record, status } = state;
    if (!this.#isFree(state) || status === 'deleted' || state.readOnly) return;
    const mapping = state.mapping!;
    if (status === 'new') checkAssignedNames(state);
    if (state.missing && !isReadOnly(state)) checkStorable(state);
    if (status === 'new' || (!isReadOnly(state) && mapping.code.differs(record, state.row))) this.#write(state);
    for (const property of mapping.definition.relations) {
      const held = property.read(record);
      if (held === undefined) continue;
      const relation = mapping.relation(property);
      if (relation.kind.followsOwnerKey) this.#visitParent(state, relation, held);
      else if (this.#cascades) this.#visitMembers(state, relation);
    }
  }

  #write(state: RecordState): Write {
    let write = this.#plan.writes.get(state);
    if (write) return write;
    if (isReadOnly(state)) throw readOnlyError(state);
    this.#plan.writes.set(
      state,
      (write = { state, isNew: state.status === 'new', parents: [], values: [], params: [] }),
    );
    return write;
  }

  #doom(state: RecordState, force: boolean): void {
    const forGood = force || !state.mapping!.deletedAt;
    this.#need(state);
    if (state.status !== 'saved' || (state.gone && !forGood)) return;
    if (isReadOnly(state)) throw readOnlyError(state);
    this.#plan.deletes.set(state, forGood);
  }

  #membersIn(property: RelationProperty, held: Held): readonly object[] {
    if (property.many !== Array.isArray(held))
      throw invalidQuery(
        `${property.label} holds ${property.many ? 'an array' : 'one record or null'}, not ${kindOf(held)}.`,
      );
    const members = membersOf(held);
    const { target } = property;
    for (const member of members) checkRecord(member, target, property.label);
    return members;
  }

  #note(state: RecordState, relation: Relation, members: readonly object[]): void {
    this.#plan.edited.push({ state, relation, members: members.slice(), ownerWasNew: state.status === 'new' });
  }

  /** A new record that a relation refers to has to be inserted first, by this save. */
  #needSaved(state: RecordState, relation: Relation): void {
    if (state.status !== 'new') return;
    this.#need(state);
    if ((relation.cascades && this.#cascades) || this.errand.roots.has(state.record)) return;
    throw invalidQuery(
      `${relation.property.label} holds a new record, and this save does not cascade to it. Save that record first.`,
    );
  }

  #visitParent(state: RecordState, relation: Relation, held: Held): void {
    const { property, key } = relation;
    const link = state.links?.[property.index];
    const members = this.#membersIn(property, held);
    const parent = held ? this.#stateOf(held) : null;
    const isPreset =
      !held && !link && state.status === 'new' && property.read(state.mapping!.definition.sample) === null;
    const chosen = !isPreset && !isReadOnly(state) && (relationEdited(held, link) || parent?.status === 'new');
    const keyMoved = link ? childToken(key, state.record) !== link.key : keyWasSet(state, key);

    if (chosen || keyMoved || isPreset) this.#note(state, relation, members);
    if (keyMoved && !refersTo(state, key, parent)) {
      // The key alone has changed, so the parent that was loaded is no longer this record's.
      if (!chosen) return;
      if (relationEdited(held, link)) throw setToDiffer(key, property);
    }
    if (chosen && parent?.status === 'deleted')
      throw invalidQuery(`${property.label} holds a record that has been deleted.`);
    if (chosen && parent) this.#needSaved(parent, relation);
    const cascades = parent !== null && relation.cascades && this.#cascades;
    if (chosen || (cascades && !isReadOnly(state) && keyIsChanging(parent, key)))
      this.#parentages.add(state, { key, parent, via: property });
    if (cascades) this.#reach(parent);
  }

  #visitMembers(state: RecordState, relation: Relation): void {
    const { property, key, kind, cascades } = relation;
    if (!cascades && kind.followsMemberKey) return;
    dropDeparted(state, relation, this.journal);
    const held = property.read(state.record);
    const link = state.links?.[property.index];
    const members = this.#membersIn(property, held);
    const states = members.map((member) => this.#stateOf(member));
    if (cascades) {
      for (const member of states) this.#reach(member);
      for (const member of link?.aside ?? []) this.#reach(this.#stateOf(member));
    }
    const follows = kind.followsMemberKey && keyIsChanging(state, key);
    if (!follows && !relationEdited(held, link) && !states.some(({ status }) => status === 'new')) return;

    const lacksKey = relation.ownFields.some(({ index }) => state.row[index] === undefined);
    const mayRepeatPair =
      kind.usesJoinTable &&
      property.many &&
      link?.partial !== false &&
      states.some(({ status }) => status === 'saved') &&
      !pairKey(key.child, [...key.fields, ...relation.otherKey!.fields]);
    if (state.status === 'saved' && (mayRepeatPair || (!link && (!property.many || lacksKey)))) {
      const unloaded = (this.#plan.unloaded ??= new Map() as OwnersByRelation);
      unloaded.set(relation, (unloaded.get(relation) ?? new Set()).add(state));
      return;
    }
    this.#note(state, relation, members);
    const [known, present] = [new Set(link?.known), new Set(members)];
    const removed = [...known].filter((record) => !present.has(record)).map((record) => this.#stateOf(record));
    const kept = kind.usesJoinTable ? rowsOfBoth(removed, states) : undefined;
    for (const member of new Set(states)) {
      const isAdded = !known.has(member.record) || member.status === 'new' || state.status === 'new';
      if (member.status === 'deleted' || !(isAdded || (follows && !keyWasSet(member, key)))) continue;
      if (!kept?.has(rowOf(member))) kind.members!.add(this.#writesFor(state, relation, member));
    }
    for (const member of removed) {
      if (member.status !== 'saved' || kept?.has(rowOf(member))) continue;
      kind.members!.remove(this.#writesFor(state, relation, member));
    }
  }

  #writesFor(owner: RecordState, relation: Relation, member: RecordState): MemberWrites {
    return {
      setForeignKey: () => this.#adopt(owner, relation, member),
      orphan: () => this.#removals.push({ child: member, relation }),
      insertJoinRow: () => {
        this.#needSaved(member, relation);
        this.#plan.joins.push({ relation, owner, member, adds: true });
      },
      deleteJoinRow: () => this.#plan.joins.push({ relation, owner, member, adds: false }),
    };
  }

  #adopt(parent: RecordState, { key, property }: Relation, child: RecordState): void {
    this.#need(child);
    if (keyWasSet(child, key) && !refersTo(child, key, parent)) throw setToDiffer(key, property);
    this.#parentages.add(child, { key, parent, via: property });
  }

  /** Whether a child that was taken out of a relation has been given to another parent, by any means. */
  #findsNewParent({ child, relation }: Removal): boolean {
    const { key } = relation;
    this.#need(child);
    const adopter = this.#parentages.of(child, key) ? undefined : this.#adoptersIn(relation).get(child.record);
    if (adopter) this.#adopt(adopter, relation, child);
    const chosenByChild = parentRelations(child, key).some(({ property }) => {
      const held = property.read(child.record);
      return held && relationEdited(held, child.links?.[property.index]);
    });
    const moves =
      this.#parentages.of(child, key)?.parent ||
      chosenByChild ||
      (keyWasSet(child, key) && !refersTo(child, key, null));
    if (moves) this.#reach(child);
    return Boolean(moves) || this.#parentages.adoptsRow(child, key);
  }

  /** The records that other parents in the scope have been given, though this save does not reach those parents. */
  #adoptersIn(relation: Relation): Map<object, RecordState> {
    let adopters = (this.#adopters ??= new Map<Relation, Map<object, RecordState>>()).get(relation);
    if (adopters) return adopters;
    this.#adopters.set(relation, (adopters = new Map<object, RecordState>()));
    const { property, owner } = relation;
    for (const state of this.errand.session.unit.records.of(owner.definition).values()) {
      const [held, link] = [property.read(state.record), state.links?.[property.index]];
      if (!relationEdited(held, link)) continue;
      const known = new Set(link?.known);
      for (const member of membersOf(held)) if (!known.has(member)) adopters.set(member, state);
    }
    return adopters;
  }

  #abandon({ child, relation: { key, property } }: Removal): void {
    if (property.spec.options.orphanRemoval) return this.#doom(child, false);
    this.#parentages.add(child, { key, parent: null, via: property });
    this.#reach(child);
  }

  #applyParentages(): void {
    for (const [child, parents] of this.#parentages.byChild) {
      if (this.#plan.deletes.has(child)) continue;
      if (this.#plan.writes.has(child) || parents.some((parentage) => changesKey(child, parentage)))
        this.#write(child).parents = parents;
      for (const { key, via } of parents) {
        for (const relation of parentRelations(child, key))
          if (relation.property !== via) this.#note(child, relation, membersOf(relation.property.read(child.record)));
      }
    }
  }
}

/** The rows that stay in a relation, though a record from another scope now stands for them. */
function rowsOfBoth(removed: readonly RecordState[], held: readonly RecordState[]): Set<unknown> | undefined {
  if (removed.length === 0) return undefined;
  const rows = new Set(held.map(rowOf));
  return new Set(removed.map(rowOf).filter((row) => row !== undefined && rows.has(row)));
}

/** The record's loaded belongsTo relations that go over this key. */
function parentRelations({ mapping, record }: RecordState, key: ForeignKey): Relation[] {
  return mapping!.definition.relations
    .filter((property) => property.kind.followsOwnerKey && property.read(record) !== undefined)
    .map((property) => mapping!.relation(property))
    .filter((relation) => relation.key.id === key.id);
}

/** Whether the fields that a saved parent is referred to by have been edited, so that its children must follow. */
function keyIsChanging(parent: RecordState, { references }: ForeignKey): boolean {
  return (
    parent.status === 'saved' &&
    !isReadOnly(parent) &&
    references.some((field) => field.differs(field.read(parent.record), parent.row[field.index]))
  );
}
