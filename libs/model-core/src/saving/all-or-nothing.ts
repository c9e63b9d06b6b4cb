import { Journal } from '../records/journal';
import type { ModelSession } from '../session/model-session';
import type { Plan } from './plan';
import type { RecordHooks } from './record-hooks';

type Work = (journal: Journal) => Promise<void>;

/**
 * Runs a save so that a failure undoes it, both in the database and in the records. One UPDATE is atomic by itself, so
 * it is spared the cost of setting up a transaction that would never begin.
 */
export function allOrNothing(
  session: Pick<ModelSession, 'frame' | 'atomically'>,
  plan: Plan,
  hooks: RecordHooks,
  work: Work,
): Promise<void> {
  return isOneUpdate(plan, hooks) && !session.frame ? undoingOnError(work) : session.atomically(work);
}

function isOneUpdate({ writes, deletes, joins }: Plan, hooks: RecordHooks): boolean {
  if (writes.size !== 1 || deletes.size + joins.length > 0) return false;
  const write = writes.values().next().value!;
  return !write.isNew && !hooks.hasBeforeHooks(write) && !hooks.needsChanges(write.state);
}

async function undoingOnError(work: Work): Promise<void> {
  const undos: (() => void)[] = [];
  try {
    await work(new Journal(undos));
  } catch (error) {
    for (const undo of undos.reverse()) undo();
    throw error;
  }
}
