import { replaceContents } from './changes';
import type { RecordState } from './record-state';

/**
 * Takes a record whose insert is rolled back out of the relations that reads have put it in. Left there, it would look
 * like a new member, and the owner's next save would insert it again.
 */
export function forgetInsert(state: RecordState): void {
  const { record } = state;
  const others = (members: readonly object[]): object[] => members.filter((member) => member !== record);
  for (const owner of state.loadedInto ?? []) {
    for (const property of owner.mapping!.definition.relations) {
      const snapshot = owner.snapshots?.[property.index];
      if (!snapshot || !(snapshot.known.includes(record) || snapshot.filteredOut?.includes(record))) continue;
      const held = property.read(owner.record);
      const rest = {
        ...snapshot,
        known: others(snapshot.known),
        filteredOut: snapshot.filteredOut && others(snapshot.filteredOut),
      };
      owner.setSnapshot(property.index, property.many ? rest : undefined);
      if (Array.isArray(held)) replaceContents(held as object[], others(held as object[]));
      else if (held === record) property.write(owner.record, undefined);
    }
  }
  state.loadedInto = undefined;
}
