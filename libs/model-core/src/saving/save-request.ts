import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';

/** What a save was asked to do. Its hooks and cascades may add to it. */
export interface SaveRequest {
  readonly session: ModelSession;
  /** The records to save, each with whether the save cascades to its loaded relations. */
  readonly roots: ReadonlyMap<object, boolean>;
  /** The records to delete, each with whether `force` was given. */
  readonly toDelete: Map<object, boolean>;
  /** For a locked record: whether this save holds the lock, the save whose hook made this one, or an unrelated save. */
  lockOwnerOf(state: RecordState): 'ours' | 'outer' | 'other';
}
