import { expect, test } from 'vitest';
import { FAULTS } from '../nemesis';
import { generatePlan } from '../plan/generate-plan';
import { flatten, type Plan } from '../plan/plan';
import { Random } from '../plan/random';
import type { Round } from '../round/run-round';
import { shrink } from './shrink';

const plan = generatePlan(new Random(1), { placements: ['database'], faults: FAULTS, programs: 60, workers: 3 });

const tagsOf = ({ entries }: Plan) =>
  entries
    .flatMap((entry) => (entry.kind === 'program' ? entry.steps.flatMap(flatten) : []))
    .flatMap((step) => (step.kind === 'call' ? step.tag : []));

/** Stands for a product that loses money when the calls t5 and t90 both run, and has another fault with t5 alone. */
async function run(plan: Plan): Promise<Round> {
  const tags = tagsOf(plan);
  const checkers = tags.includes('t5') ? [tags.includes('t90') ? 'money' : 'isolation'] : [];
  const history = { invocations: [], faults: [], incidents: [] };
  return { plan, history, anomalies: checkers.map((checker) => ({ checker, message: '' })) };
}

test('only what the first failure needs is left', async () => {
  const smallest = await shrink(await run(plan), run, () => false);

  expect(tagsOf(smallest.plan)).toEqual(['t5', 't90']);
  expect(smallest.plan.entries.map(({ kind }) => kind)).toEqual(['program', 'program']);
});

test('when the time is up, it gives the smallest failure so far', async () => {
  let runs = 0;
  const counted = (plan: Plan) => (runs++, run(plan));
  const smallest = await shrink(await run(plan), counted, () => runs === 6);

  expect(runs).toBe(6);
  expect(smallest.anomalies).toMatchObject([{ checker: 'money' }]);
  expect(smallest.plan.entries.length).toBeLessThan(plan.entries.length);
});
