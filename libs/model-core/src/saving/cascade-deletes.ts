import { Selection } from '../querying/select';
import { type RecordState, stateOf } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { referringTo, relationsOn } from './delete-records';
import { byMapping } from './order-writes';
import { keyWasSet } from './parent-assignments';
import type { Plan } from './plan';
import type { SaveRequest } from './save-request';

export const hasCascades = ({ mapping }: RecordState): boolean => relationsOn(mapping!, 'cascade').length > 0;

/**
 * Adds the descendants that `onDelete: 'cascade'` reaches to the request and its plan, one level at a time.
 * @param beforeDelete Called for each record before its children are looked for.
 */
export async function cascadeDeletes(
  { session, toDelete }: SaveRequest,
  plan: Plan,
  first: readonly RecordState[],
  beforeDelete: (state: RecordState) => Promise<unknown>,
): Promise<void> {
  for (let level = first; level.length > 0;) {
    for (const state of level) await beforeDelete(state);
    const next = new Set<RecordState>();
    for (const hardDelete of [true, false]) {
      const parents = level.filter((state) => plan.deletes.get(state) === hardDelete);
      for (const child of await childrenToDelete(session, plan, parents, hardDelete)) {
        const state = stateOf(child)!;
        if (plan.deletes.has(state)) continue;
        toDelete.set(child, hardDelete);
        plan.deletes.set(state, hardDelete);
        next.add(state);
      }
    }
    level = [...next];
  }
}

/** A soft delete cascades only to children that can be soft-deleted too. */
async function childrenToDelete(
  session: ModelSession,
  plan: Plan,
  states: readonly RecordState[],
  hardDelete: boolean,
): Promise<object[]> {
  const found: object[][] = [];
  for (const [mapping, parents] of byMapping(states, (state) => state)) {
    for (const relation of relationsOn(mapping, 'cascade')) {
      const { target, key, kind } = relation;
      if (kind.usesJoinTable || (!hardDelete && !target.deletedAt)) continue;
      const isMoving = (child: RecordState): boolean =>
        plan.writes.get(child)?.parents.some((each) => each.key.id === key.id) ||
        (plan.writes.has(child) && keyWasSet(child, key));
      const selection = new Selection(session, target, { withDeleted: hardDelete });
      for (const condition of await referringTo(session, selection.source, relation, parents)) {
        const children = await selection.records(
          await selection.rows(selection.statement({ where: selection.where(condition) })),
        );
        found.push(children.filter((child) => !isMoving(stateOf(child)!)));
      }
    }
  }
  return found.flat();
}
