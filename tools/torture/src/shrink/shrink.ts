import type { Plan } from '../plan/plan';
import type { Round } from '../round/run-round';
import { type Reduction, REDUCTIONS } from './reductions';

/** Timing differs from run to run, so a plan that passed once may fail the next time. */
const FRUITLESS_PASSES = 2;

/** Runs smaller and smaller plans, and gives the smallest that the same checker still fails. */
export async function shrink(
  failed: Round,
  run: (plan: Plan) => Promise<Round>,
  isTimeUp: () => boolean,
): Promise<Round> {
  const { checker } = failed.anomalies[0]!;
  // Any plan fails this one once it is small enough.
  if (checker === 'progress') return failed;
  let smallest = failed;

  const reduceOnce = async (reduction: Reduction): Promise<boolean> => {
    for (const plan of reduction(smallest.plan, smallest.anomalies[0]!)) {
      if (isTimeUp()) break;
      const round = await run(plan);
      const anomalies = round.anomalies.filter((anomaly) => anomaly.checker === checker);
      if (anomalies.length === 0) continue;
      smallest = { ...round, anomalies };
      return true;
    }
    return false;
  };

  for (let fruitless = 0; fruitless < FRUITLESS_PASSES && !isTimeUp();) {
    const before = smallest;
    for (const reduction of REDUCTIONS) while (await reduceOnce(reduction));
    fruitless = smallest === before ? fruitless + 1 : 0;
  }
  return smallest;
}
