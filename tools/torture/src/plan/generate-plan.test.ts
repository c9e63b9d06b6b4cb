import { expect, test } from 'vitest';
import { FAULTS } from '../nemesis';
import { WORKLOAD } from '../workload';
import { generatePlan } from './generate-plan';
import { flatten } from './plan';
import { Random } from './random';

const planOf = (seed: number) =>
  generatePlan(new Random(seed), { placements: ['database', 'shared'], faults: FAULTS, programs: 200, workers: 3 });

test('the seed decides the plan', () => {
  expect(planOf(1)).toEqual(planOf(1));
  expect(planOf(1)).not.toEqual(planOf(2));
});

test('a few seeds use every variant of every operation, and every fault', () => {
  const used = Array.from({ length: 25 }, (_, seed) => planOf(seed).entries)
    .flat()
    .flatMap((entry) => (entry.kind === 'fault' ? entry : entry.steps.flatMap(flatten)))
    .flatMap((part) =>
      part.kind === 'call' ? `${part.operation}/${part.variant}` : part.kind === 'fault' ? part.name : [],
    );

  expect(new Set(used)).toEqual(
    new Set([
      ...WORKLOAD.flatMap(({ name, variants }) => Object.keys(variants).map((variant) => `${name}/${variant}`)),
      ...FAULTS.map(({ name }) => name),
    ]),
  );
});
