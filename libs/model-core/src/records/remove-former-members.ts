import type { Definition, Relation } from '@tenon/model-mapping';
import { replaceContents } from './changes';
import { isSpellingOf } from './equal-keys';
import type { Journal } from './journal';
import { type RecordState, stateOf } from './record-state';
import type { UnitOfWork } from './unit-of-work';

/** Takes out of a loaded relation the records that have since been deleted, or saved under another parent. */
export function removeFormerMembers(state: RecordState, relation: Relation, journal: Journal): void {
  const { property, kind, key, target } = relation;
  const snapshot = state.snapshots?.[property.index];
  if (!snapshot || kind.followsOwnerKey || state.status === 'deleted') return;
  const hasLeft = (record: object): boolean => {
    const member = stateOf(record)!;
    if (member.status === 'deleted' || (member.countsAsDeleted && !snapshot.withDeleted)) return true;
    return (
      kind.followsMemberKey &&
      member.status === 'saved' &&
      member.mapping === target &&
      !key.joins(member.row, state.row) &&
      !isSpellingOf(key, state, member)
    );
  };
  if (!snapshot.known.some(hasLeft)) return;

  const former = new Set(snapshot.known.filter(hasLeft));
  journal.setSnapshot(state, property, { ...snapshot, known: snapshot.known.filter((member) => !former.has(member)) });
  const held = property.read(state.record);
  if (!Array.isArray(held)) {
    if (held && former.has(held)) journal.setRelated(state.record, property, null);
    return;
  }
  const members = held as object[];
  const taken: [number, object][] = [];
  // Once each: a record that is there a second time has been put back by the user.
  replaceContents(
    members,
    members.filter((member, at) => !(former.delete(member) && taken.push([at, member]))),
  );
  journal.onUndo(() => {
    const present = new Set(members);
    for (const [at, member] of taken) if (!present.has(member)) members.splice(at, 0, member);
  });
}

/** Each record of the scope that has loaded a relation which passes `test`, with that relation. */
export function* loadedRelations(
  unit: UnitOfWork,
  test: (relation: Relation) => boolean,
): Generator<[RecordState, Relation], void> {
  for (const [definition, states] of unit.records.byModel()) {
    for (const relation of relationsInUse(definition, states).filter(test)) {
      for (const state of states.values())
        if (state.snapshots?.[relation.property.index]) yield [state, state.mapping!.relation(relation.property)];
    }
  }
}

function relationsInUse({ relations }: Definition, states: ReadonlyMap<unknown, RecordState>): Relation[] {
  const [first] = relations.length === 0 ? [] : states.values();
  return first?.mapping!.relationsInUse ?? [];
}
