import type { Fault } from '../nemesis/fault';
import type { PlacementKind, Plan, PlannedFault, Program } from './plan';
import type { Random } from './random';
import { Roster } from './roster';
import { StepGenerator } from './step-generator';

const PROGRAMS_PER_FAULT = 20;

export interface PlanOptions {
  readonly placements: readonly PlacementKind[];
  readonly faults: readonly Fault[];
  readonly programs: number;
  readonly workers: number;
}

export function generatePlan(random: Random, { placements, faults, programs, workers }: PlanOptions): Plan {
  const settings = {
    maxConnections: random.pick([2, 4, 8]),
    cacheStore: random.pick(['redis', 'redis', 'memory'] as const),
    slowHooks: random.chance(0.4),
  };
  const roster = new Roster(placements);
  const tenants = placements.flatMap((placement) => [roster.add(placement), roster.add(placement)]);
  const generator = new StepGenerator(random);
  const enabledFaults = random.subset(faults, 0.7);

  const entries: (Program | PlannedFault)[] = [];
  let tenant = random.pick(tenants);
  for (let id = 1; id <= programs; id++) {
    const worker = id % workers;
    if (enabledFaults.length > 0 && random.chance(1 / PROGRAMS_PER_FAULT)) {
      const fault = random.pick(enabledFaults);
      entries.push({ kind: 'fault', worker, name: fault.name, args: fault.generate(random, roster) });
    }
    // Programs come in bursts for one tenant, so that they contend for its rows.
    if (random.chance(0.4)) tenant = random.pick(roster.tenants);
    entries.push({ kind: 'program', id, worker, tenant, steps: random.list(1, 5, () => generator.step()) });
  }
  return { settings, concurrency: random.integer(2, 5), tenants, entries };
}
