import { invalidQuery, kindOf } from '@tenon/errors';
import type { ForeignKey, MemberWrites, Relation, RelationProperty, RelationValue } from '@tenon/model-mapping';
import type { OwnersByRelation } from '../loading/related-loader';
import { checkRecord } from '../records/attach-to-unit';
import { isReadOnly, membersOf, relationEdited } from '../records/changes';
import { childToken } from '../records/key-tokens';
import type { RecordState } from '../records/record-state';
import { removeFormerMembers } from '../records/remove-former-members';
import { pairKey } from './join-rows';
import { keyAndRelationDisagree, keyWasSet, refersTo, rowIdentity } from './parent-assignments';
import type { PlanBuilder } from './plan-builder';

/** Compares one loaded relation with what was last saved, and plans the writes that store the difference. */
export function collectRelation(
  builder: PlanBuilder,
  state: RecordState,
  relation: Relation,
  held: RelationValue,
): void {
  if (relation.kind.followsOwnerKey) visitParent(builder, state, relation, held);
  else if (builder.cascades) visitMembers(builder, state, relation);
}

function visitParent(builder: PlanBuilder, state: RecordState, relation: Relation, held: RelationValue): void {
  const { property, key } = relation;
  const snapshot = state.snapshots?.[property.index];
  const members = membersIn(property, held);
  const parent = held ? builder.stateOf(held) : null;
  const isPreset =
    !held && !snapshot && state.status === 'new' && property.read(state.mapping!.definition.sample) === null;
  const chosen = !isPreset && !isReadOnly(state) && (relationEdited(held, snapshot) || parent?.status === 'new');
  const keyMoved = snapshot ? childToken(key, state.record) !== snapshot.key : keyWasSet(state, key);

  if (chosen || keyMoved || isPreset) builder.noteEdited(state, relation, members);
  if (keyMoved && !refersTo(state, key, parent)) {
    // The key alone has changed, so the parent that was loaded is no longer this record's.
    if (!chosen) return;
    if (relationEdited(held, snapshot)) throw keyAndRelationDisagree(key, property);
  }
  if (chosen && parent?.status === 'deleted')
    throw invalidQuery(`${property.label} holds a record that has been deleted.`);
  if (chosen && parent) builder.requireSaved(parent, relation);
  const cascades = parent !== null && relation.cascades && builder.cascades;
  if (chosen || (cascades && !isReadOnly(state) && keyIsChanging(parent, key)))
    builder.assignments.add(state, { key, parent, via: property });
  if (cascades) builder.reach(parent);
}

function visitMembers(builder: PlanBuilder, state: RecordState, relation: Relation): void {
  const { property, key, kind, cascades } = relation;
  if (!cascades && kind.followsMemberKey) return;
  removeFormerMembers(state, relation, builder.journal);
  const held = property.read(state.record);
  const snapshot = state.snapshots?.[property.index];
  const members = membersIn(property, held);
  const states = members.map((member) => builder.stateOf(member));
  if (cascades) {
    for (const member of states) builder.reach(member);
    for (const member of snapshot?.filteredOut ?? []) builder.reach(builder.stateOf(member));
  }
  const follows = kind.followsMemberKey && keyIsChanging(state, key);
  if (!follows && !relationEdited(held, snapshot) && !states.some(({ status }) => status === 'new')) return;

  const lacksKey = relation.ownFields.some(({ index }) => state.row[index] === undefined);
  const mayRepeatPair =
    kind.usesJoinTable &&
    property.many &&
    snapshot?.partial !== false &&
    states.some(({ status }) => status === 'saved') &&
    !pairKey(key.child, [...key.fields, ...relation.otherKey!.fields]);
  if (state.status === 'saved' && (mayRepeatPair || (!snapshot && (!property.many || lacksKey)))) {
    const unloaded = (builder.plan.unloaded ??= new Map() as OwnersByRelation);
    unloaded.set(relation, (unloaded.get(relation) ?? new Set()).add(state));
    return;
  }
  builder.noteEdited(state, relation, members);
  const [known, present] = [new Set(snapshot?.known), new Set(members)];
  const removed = [...known].filter((record) => !present.has(record)).map((record) => builder.stateOf(record));
  const kept = kind.usesJoinTable ? rowsOfBoth(removed, states) : undefined;
  for (const member of new Set(states)) {
    const isAdded = !known.has(member.record) || member.status === 'new' || state.status === 'new';
    if (member.status === 'deleted' || !(isAdded || (follows && !keyWasSet(member, key)))) continue;
    if (!kept?.has(rowIdentity(member))) kind.members!.add(writesFor(builder, state, relation, member));
  }
  for (const member of removed) {
    if (member.status !== 'saved' || kept?.has(rowIdentity(member))) continue;
    kind.members!.remove(writesFor(builder, state, relation, member));
  }
}

function writesFor(builder: PlanBuilder, owner: RecordState, relation: Relation, member: RecordState): MemberWrites {
  return {
    setForeignKey: () => builder.giveChild(owner, relation, member),
    orphan: () => builder.removals.push({ child: member, relation }),
    insertJoinRow: () => {
      builder.requireSaved(member, relation);
      builder.plan.joins.push({ relation, owner, member, adds: true });
    },
    deleteJoinRow: () => builder.plan.joins.push({ relation, owner, member, adds: false }),
  };
}

function membersIn(property: RelationProperty, held: RelationValue): readonly object[] {
  if (property.many !== Array.isArray(held))
    throw invalidQuery(
      `${property.label} holds ${property.many ? 'an array' : 'one record or null'}, not ${kindOf(held)}.`,
    );
  const members = membersOf(held);
  const { target } = property;
  for (const member of members) checkRecord(member, target, property.label);
  return members;
}

/**
 * The rows that were removed as one record and added back as another, loaded in a different scope. They stay joined.
 */
function rowsOfBoth(removed: readonly RecordState[], held: readonly RecordState[]): Set<unknown> | undefined {
  if (removed.length === 0) return undefined;
  const rows = new Set(held.map(rowIdentity));
  return new Set(removed.map(rowIdentity).filter((row) => row !== undefined && rows.has(row)));
}

/** Whether the fields that a saved parent is referred to by have been edited, so that its children must follow. */
function keyIsChanging(parent: RecordState, { references }: ForeignKey): boolean {
  return (
    parent.status === 'saved' &&
    !isReadOnly(parent) &&
    references.some((field) => field.differs(field.read(parent.record), parent.row[field.index]))
  );
}
