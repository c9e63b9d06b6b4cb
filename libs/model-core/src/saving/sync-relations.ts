import type { Field, Relation } from '@tenon/model-mapping';
import { membersOf, replaceContents, sameMembers } from '../records/changes';
import type { Journal } from '../records/journal';
import { parentToken } from '../records/key-tokens';
import { loadedRelations, removeFormerMembers } from '../records/remove-former-members';
import type { UnitOfWork } from '../records/unit-of-work';
import type { EditedRelation, JoinChange, Plan } from './plan';

/** Updates the loaded relations, and their snapshots, to match what the plan has written. */
export function syncRelations(unit: UnitOfWork, journal: Journal, plan: Plan): void {
  for (const seen of plan.edited) {
    const { state, relation, members, ownerWasNew } = seen;
    if (relation.kind.followsOwnerKey) {
      syncParent(journal, plan, seen);
      continue;
    }
    const snapshot = state.snapshots?.[relation.property.index];
    journal.setSnapshot(state, relation.property, {
      ...snapshot,
      known: members,
      partial: snapshot?.partial ?? !ownerWasNew,
    });
    removeFormerMembers(state, relation, journal);
  }
  for (const change of plan.joins) if (!change.adds) unjoinOtherSide(journal, change);

  const updates = [...plan.writes.values()].filter(({ isNew }) => !isNew);
  if (updates.length + plan.deletes.size === 0) return;
  const deletedFrom = new Set([...plan.deletes.keys()].map(({ mapping }) => mapping!));
  const wrote = (relation: Relation, field: Field | undefined): boolean =>
    field !== undefined &&
    updates.some(({ state, params }) => state.mapping === relation.target && params[field.index] !== undefined);
  const mayHaveLost = (relation: Relation): boolean =>
    !relation.kind.followsOwnerKey &&
    (deletedFrom.has(relation.target) ||
      wrote(relation, relation.target.deletedAt) ||
      (relation.kind.followsMemberKey && relation.key.fields.some((field) => wrote(relation, field))));
  for (const [state, relation] of loadedRelations(unit, mayHaveLost)) removeFormerMembers(state, relation, journal);
}

/** If the saved key does not lead to the loaded parent, replaces that parent with the assigned one, or unloads it. */
function syncParent(
  journal: Journal,
  plan: Plan,
  { state, relation: { key, property }, members }: EditedRelation,
): void {
  const saved = key.savedToken(key.fields, state.row);
  const isRight = (members[0] && parentToken(key, members[0])) === saved;
  const chosen = plan.writes.get(state)?.parents.find((assignment) => assignment.key.id === key.id)?.parent;
  const replacement =
    chosen === null ? [] : chosen?.record instanceof property.target.model ? [chosen.record] : undefined;
  const known = isRight ? members : replacement;
  journal.setSnapshot(state, property, known && { known, partial: false, key: saved });
  if (!isRight && sameMembers(membersOf(property.read(state.record)), members))
    journal.setRelated(state.record, property, known && (known[0] ?? null));
}

/**
 * Removes the pair from the inverse relation too. Otherwise that would still show the pair, and adding it there would
 * do nothing.
 */
function unjoinOtherSide(journal: Journal, { relation, owner, member }: JoinChange): void {
  const sameColumns = (a: readonly Field[], b: readonly Field[]): boolean =>
    a.length === b.length && a.every(({ column }, at) => column.name === b[at]!.column.name);
  for (const { property, key, otherKey } of member.mapping!.relationsInUse) {
    const snapshot = member.snapshots?.[property.index];
    const isInverse =
      otherKey &&
      key.child.table.name === relation.key.child.table.name &&
      sameColumns(key.fields, relation.otherKey!.fields);
    if (!isInverse || !snapshot?.known.includes(owner.record)) continue;
    journal.setSnapshot(member, property, {
      ...snapshot,
      known: snapshot.known.filter((known) => known !== owner.record),
    });
    const held = property.read(member.record);
    if (held === owner.record) journal.setRelated(member.record, property, null);
    if (!Array.isArray(held) || !held.includes(owner.record)) continue;
    const members = held as object[];
    const at = members.indexOf(owner.record);
    replaceContents(
      members,
      members.filter((other) => other !== owner.record),
    );
    journal.onUndo(() => void (members.includes(owner.record) || members.splice(at, 0, owner.record)));
  }
}
