import type { Field, Relation } from '@tenon/model-mapping';
import { membersOf, refill, sameMembers } from '../records/changes';
import { dropDeparted, loadedRelations } from '../records/drop-departed';
import type { Journal } from '../records/journal';
import { parentToken } from '../records/key-tokens';
import type { ModelSession } from '../session/model-session';
import type { JoinChange, Plan, SeenRelation } from './plan';

/** Has the records' relations agree with what a plan has written. */
export function settle(session: ModelSession, journal: Journal, plan: Plan): void {
  for (const seen of plan.edited) {
    const { state, relation, members, ownerWasNew } = seen;
    if (relation.kind.followsOwnerKey) {
      settleParent(journal, plan, seen);
      continue;
    }
    const link = state.links?.[relation.property.index];
    journal.setLink(state, relation.property, { ...link, known: members, partial: link?.partial ?? !ownerWasNew });
    dropDeparted(state, relation, journal);
  }
  for (const change of plan.joins) if (!change.adds) unjoinOtherSide(journal, change);

  const updates = [...plan.writes.values()].filter(({ isNew }) => !isNew);
  if (updates.length + plan.deletes.size === 0) return;
  const thinned = new Set([...plan.deletes.keys()].map(({ mapping }) => mapping!));
  const wrote = (relation: Relation, field: Field | undefined): boolean =>
    field !== undefined &&
    updates.some(({ state, params }) => state.mapping === relation.target && params[field.index] !== undefined);
  const mayHaveLost = (relation: Relation): boolean =>
    !relation.kind.followsOwnerKey &&
    (thinned.has(relation.target) ||
      wrote(relation, relation.target.deletedAt) ||
      (relation.kind.followsMemberKey && relation.key.fields.some((field) => wrote(relation, field))));
  for (const [state, relation] of loadedRelations(session.unit, mayHaveLost)) dropDeparted(state, relation, journal);
}

/** A parent that the saved key does not lead to gives way to the one that does, or is dropped. */
function settleParent(
  journal: Journal,
  plan: Plan,
  { state, relation: { key, property }, members }: SeenRelation,
): void {
  const saved = key.savedToken(key.fields, state.row);
  const isRight = (members[0] && parentToken(key, members[0])) === saved;
  const chosen = plan.writes.get(state)?.parents.find((parentage) => parentage.key.id === key.id)?.parent;
  const replacement =
    chosen === null ? [] : chosen?.record instanceof property.target.model ? [chosen.record] : undefined;
  const known = isRight ? members : replacement;
  journal.setLink(state, property, known && { known, partial: false, key: saved });
  if (!isRight && sameMembers(membersOf(property.read(state.record)), members))
    journal.setRelated(state.record, property, known && (known[0] ?? null));
}

/** Otherwise the other side would go on showing the pair, and could not be used to put it back. */
function unjoinOtherSide(journal: Journal, { relation, owner, member }: JoinChange): void {
  const sameColumns = (a: readonly Field[], b: readonly Field[]): boolean =>
    a.length === b.length && a.every(({ column }, at) => column.name === b[at]!.column.name);
  for (const { property, key, otherKey } of member.mapping!.relationsInUse) {
    const link = member.links?.[property.index];
    const isInverse =
      otherKey &&
      key.child.table.name === relation.key.child.table.name &&
      sameColumns(key.fields, relation.otherKey!.fields);
    if (!isInverse || !link?.known.includes(owner.record)) continue;
    journal.setLink(member, property, { ...link, known: link.known.filter((known) => known !== owner.record) });
    const held = property.read(member.record);
    if (held === owner.record) journal.setRelated(member.record, property, null);
    if (!Array.isArray(held) || !held.includes(owner.record)) continue;
    const members = held as object[];
    const at = members.indexOf(owner.record);
    refill(
      members,
      members.filter((other) => other !== owner.record),
    );
    journal.onUndo(() => void (members.includes(owner.record) || members.splice(at, 0, owner.record)));
  }
}
