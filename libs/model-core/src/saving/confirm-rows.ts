import { TenonError } from '@tenon/errors';
import { readAgain } from '../loading/read-again';
import { ReadView } from '../loading/read-view';
import { rowDiffers } from '../records/merge-row';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';

/**
 * Whether the record was read in a transaction that changed rows and then rolled back. Its values may never have been
 * committed.
 */
export const isUnconfirmed = ({ source, status }: RecordState): boolean =>
  source?.rolledBack === true && status === 'saved';

/**
 * Reads unconfirmed records again before a save relies on them. A record that the save will not write is updated. If
 * one that it will write differs from its row, the save fails, because it cannot know which values the caller meant.
 */
export async function confirmRows(
  session: ModelSession,
  states: readonly RecordState[],
  isToBeWritten: (state: RecordState) => boolean,
): Promise<void> {
  for (const mapping of new Set(states.map((state) => state.mapping!))) {
    const group = states.filter((state) => state.mapping === mapping);
    const view = new ReadView(session, { primary: true });
    const rows = mapping.key.length > 0 ? await readAgain(session, mapping, group, 'saving it') : [];
    for (const [at, state] of group.entries()) {
      const row = rows[at];
      if (isToBeWritten(state) && mapping.key.length > 0 && (!row || rowDiffers(state, mapping, row))) {
        throw new TenonError(
          'STALE_RECORD',
          `This ${mapping.name} was read in a transaction that was rolled back, and the database does not have what was read. Load it again.`,
          { table: mapping.table.name },
        );
      }
      if (row) view.merge(state, mapping, row);
      if (state.source?.rolledBack) state.source = undefined;
    }
  }
}
