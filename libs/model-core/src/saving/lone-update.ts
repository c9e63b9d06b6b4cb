import type { ValidationIssue } from '@tenon/errors';
import { Journal } from '../records/journal';
import type { ModelSession } from '../session/model-session';
import { validationFailed } from '../writing/row-checks';
import { checkWrite } from './check-write';
import type { Plan, Write } from './plan';
import { ProvisionalValues } from './provisional-values';
import type { RecordHooks } from './record-hooks';
import { settle } from './settle';
import { updateRecord } from './update-record';

/** The commonest save: one UPDATE, with no hooks and no transaction around it. It needs no order and no frame. */
export function loneUpdateIn({ services, scope }: ModelSession, plan: Plan, hooks: RecordHooks): Write | undefined {
  if (plan.writes.size !== 1 || plan.deletes.size + plan.joins.length > 0) return undefined;
  const write = plan.writes.values().next().value!;
  const isAlone = !write.isNew && !hooks.precede(write) && !hooks.wantChanges(write.state);
  return isAlone && !services.transactions.frameFor(scope.route) ? write : undefined;
}

export async function updateAlone(session: ModelSession, plan: Plan, write: Write): Promise<void> {
  const undos: (() => void)[] = [];
  const journal = new Journal(undos);
  try {
    new ProvisionalValues(session.tenant, journal).give(plan);
    const issues: ValidationIssue[] = [];
    checkWrite(write, issues);
    if (issues.length > 0) throw validationFailed(issues);
    await updateRecord(session, journal, write, 'alone');
  } catch (error) {
    for (const undo of undos.reverse()) undo();
    throw error;
  }
  settle(session, journal, plan);
}
