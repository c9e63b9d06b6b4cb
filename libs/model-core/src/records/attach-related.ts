import type { Relation } from '@tenon/model-mapping';
import { membersOf, relationEdited, replaceContents } from './changes';
import { childToken } from './key-tokens';
import type { RecordState } from './record-state';

export interface Loaded {
  readonly partial: boolean;
  readonly withDeleted?: boolean | undefined;
}

/** Puts newly loaded records into a relation, keeping the user's unsaved additions and removals. */
export function attachRelated(
  state: RecordState,
  relation: Relation,
  fetched: object[],
  { partial, withDeleted }: Loaded,
): void {
  const { record } = state;
  const { property } = relation;
  const held = property.read(record);
  const snapshot = state.snapshots?.[property.index];

  if (!property.many) {
    const key = relation.kind.followsOwnerKey ? childToken(relation.key, record) : undefined;
    const edited = relationEdited(held, snapshot);
    if (edited && (snapshot || relation.kind.followsOwnerKey)) return;
    state.setSnapshot(property.index, { known: fetched.slice(0, 1), partial, key, withDeleted });
    if (!edited) property.write(record, fetched[0] ?? null);
    return;
  }
  if (!Array.isArray(held)) {
    state.setSnapshot(property.index, { known: fetched, partial, withDeleted });
    return property.write(record, fetched.slice());
  }

  const [holds, knew, found] = [new Set(membersOf(held)), new Set(snapshot?.known), new Set(fetched)];
  const removed = [...knew].filter((member) => !holds.has(member));
  const added = [...holds].filter((member) => !knew.has(member) && !found.has(member));
  const unseen = (members: Iterable<object>): object[] =>
    partial ? [...members].filter((member) => !found.has(member)) : [];
  state.setSnapshot(property.index, {
    known: [...fetched, ...unseen(removed)],
    partial,
    withDeleted,
    filteredOut: unseen(
      new Set([...(snapshot?.filteredOut ?? []), ...[...knew].filter((member) => holds.has(member))]),
    ),
  });
  replaceContents(held as object[], [...fetched.filter((member) => holds.has(member) || !knew.has(member)), ...added]);
}
