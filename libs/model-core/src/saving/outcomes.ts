import type { RecordState } from '../records/record-state';
import type { Plan } from './plan';
import type { Outcome, RecordHooks } from './record-hooks';

interface PendingOutcome extends Outcome {
  /** The row before the write. Absent for a delete. */
  readonly before?: readonly unknown[];
}

/** What a plan is about to do, for the records whose hooks may have to be told. */
export function pendingOutcomes({ writes, deletes }: Plan, hooks: RecordHooks): PendingOutcome[] {
  const outcomes: PendingOutcome[] = [];
  for (const { state, isNew } of writes.values())
    if (hooks.needsChanges(state)) outcomes.push({ state, action: isNew ? 'create' : 'update', before: state.row });
  for (const state of deletes.keys()) outcomes.push({ state, action: 'delete' });
  return outcomes;
}

/** Call it once the plan is written. */
export function withChanges({ state, action, before }: PendingOutcome): Outcome {
  return { state, action, changes: before && changesSince(state, before) };
}

function changesSince({ mapping, row }: RecordState, before: readonly unknown[]): Outcome['changes'] {
  const written = mapping!.fields.filter(({ index }) => row[index] !== before[index]);
  return Object.fromEntries(
    written.map((field) => [
      field.name,
      { from: field.fromStored(before[field.index]), to: field.fromStored(row[field.index]) },
    ]),
  );
}
