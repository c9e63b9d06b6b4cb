import { readAgain } from '../loading/read-again';
import { ReadView } from '../loading/read-view';
import type { Journal } from '../records/journal';
import { mergeUndoably } from '../records/merge-row';
import type { RecordState } from '../records/record-state';
import { noteWrite } from '../records/write-clock';
import type { ModelSession } from '../session/model-session';
import type { Reread } from './update-relations';

/** Reads records again after a bulk write that may have changed their rows. Their unsaved edits are kept. */
export async function readAgainAfterWrite(
  session: ModelSession,
  journal: Journal,
  groups: readonly RecordState[][],
): Promise<Reread[]> {
  const reread: Reread[] = [];
  const view = new ReadView(session, { primary: true });
  for (const group of groups) {
    const mapping = await session.mapping(group[0]!.mapping!.definition);
    // Another transaction's rollback can make a record new again at any await.
    const states = group.flatMap((state) => view.ownVersionOf(state) ?? []).filter(({ status }) => status !== 'new');
    if (states.length === 0) continue;
    for (const state of states) if (!state.saving) state.remap(mapping);
    const rows = await readAgain(session, mapping, states, 'reading it again');
    for (const [at, state] of states.entries()) {
      if (state.status === 'new') continue;
      const row = rows[at];
      reread.push([state, state.row]);
      const undo = row && mergeUndoably(state, mapping, row, view.uncommittedSource());
      if (undo) journal.onUndo(undo);
      else if (!row && state.status === 'saved') journal.markDeleted(state);
      if (undo) view.checkpoint?.use(state);
      noteWrite(state);
    }
  }
  return reread;
}
