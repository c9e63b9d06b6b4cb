import { warn } from '@tenon/errors';
import { hasEdits } from '../records/changes';
import type { RecordState } from '../records/record-state';

/** For records that were edited while a hook waited and another transaction was open, by one or the other. */
export function warnOfUnsavedEdits(states: readonly RecordState[]): void {
  const models = new Set(states.filter(hasEdits).map(({ mapping }) => mapping!.name));
  for (const model of models) {
    warn(
      `A record of ${model} has edits that were not saved`,
      'they were made while a hook waited and another transaction of the scope was open, so they may be of either. ' +
        'If the hook makes them, have it load or save that record.',
    );
  }
}
