import { readAgain } from '../loading/read-again';
import type { Journal } from '../records/journal';
import { mergeRow } from '../records/merge-row';
import type { RecordState } from '../records/record-state';
import { noteWrite } from '../records/write-clock';
import type { Session } from '../session';
import type { Reread } from './update-relations';

/** Reads records again after a write that went past them. Their edits stay. */
export async function readAgainAfterWrite(
  session: Session,
  journal: Journal,
  groups: readonly RecordState[][],
): Promise<Reread[]> {
  const reread: Reread[] = [];
  for (const states of groups) {
    const mapping = await session.mapping(states[0]!.mapping!.definition);
    for (const state of states) if (!state.saving) state.remap(mapping);
    const rows = await readAgain(session, mapping, states, 'reading it again');
    for (const [at, state] of states.entries()) {
      const [before, row] = [state.row, rows[at]];
      reread.push([state, before]);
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
  return reread;
}
