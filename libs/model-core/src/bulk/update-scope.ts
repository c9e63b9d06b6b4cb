import { readAgain } from '../loading/read-again';
import type { Mapping } from '../mapping/mapping';
import type { Relation } from '../mapping/relation';
import { dropDeparted, loadedRelations } from '../records/drop-departed';
import type { Journal } from '../records/journal';
import { mergeRow } from '../records/merge-row';
import type { RecordState } from '../records/record-state';
import { noteWrite } from '../records/write-clock';
import type { Session } from '../session';

/** The scope's records of this table, by whichever model they were loaded. */
export function recordsOfTable(session: Session, { table }: Mapping): RecordState[][] {
  const groups = [...session.records.byModel()]
    .map(([, states]) => states)
    .filter((states) => states.values().next().value?.mapping!.table.name === table.name);
  return groups.map((states) => [...states.values()]);
}

/** Reads records again after a write that went past them. Their edits stay. */
export async function readAgainAfterWrite(
  session: Session,
  journal: Journal,
  groups: readonly RecordState[][],
): Promise<void> {
  for (const states of groups) {
    const mapping = await session.mapping(states[0]!.mapping!.definition);
    for (const state of states) if (!state.saving) state.remap(mapping);
    const rows = await readAgain(session, mapping, states, 'reading it again');
    for (const [at, state] of states.entries()) {
      const [before, row] = [state.row, rows[at]];
      if (row) mergeRow(state, mapping, row);
      else if (state.status === 'saved') journal.markDeleted(state);
      const after = state.row;
      noteWrite(state);
      if (after !== before)
        journal.onUndo(() =>
          mergeRow(
            state,
            mapping,
            before.map((kept, index) => (kept === after[index] ? undefined : kept)),
          ),
        );
    }
  }
}

/** Loaded relations to this table lose the records that have left them. @param mayHaveGrown They are then no longer known to be whole. */
export function updateRelations(session: Session, journal: Journal, { table }: Mapping, mayHaveGrown: boolean): void {
  const goesThrough = ({ holder, key }: Relation): boolean =>
    holder === 'through' && key.child.table.name === table.name;
  const leadsThere = (relation: Relation): boolean =>
    relation.holder !== 'owner' && (relation.target.table.name === table.name || goesThrough(relation));
  for (const [state, relation] of loadedRelations(session, leadsThere)) {
    dropDeparted(state, relation, journal);
    const { index } = relation.property;
    if (mayHaveGrown || goesThrough(relation)) state.setLink(index, { ...state.links![index]!, partial: true });
  }
}
