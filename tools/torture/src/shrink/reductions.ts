import type { Anomaly } from '../checkers/checker';
import type { Plan, Program, Step } from '../plan/plan';

/** Gives plans that are smaller than this one, the boldest first. */
export type Reduction = (plan: Plan, anomaly: Anomaly) => Iterable<Plan>;

function* dropFaults(plan: Plan): Generator<Plan> {
  const entries = plan.entries.filter(({ kind }) => kind === 'program');
  if (entries.length < plan.entries.length) yield { ...plan, entries };
}

function* dropTenants(plan: Plan, anomaly: Anomaly): Generator<Plan> {
  const others = plan.tenants.filter(({ id }) => id !== anomaly.tenant);
  for (const dropped of chunks(others)) {
    const ids = dropped.map(({ id }) => id);
    const tenants = plan.tenants.filter(({ id }) => !ids.includes(id));
    const entries = plan.entries.filter((entry) => entry.kind === 'fault' || !ids.includes(entry.tenant.id));
    if (tenants.length > 0) yield { ...plan, tenants, entries };
  }
}

function* dropEntries(plan: Plan): Generator<Plan> {
  for (const dropped of chunks(plan.entries)) {
    const entries = plan.entries.filter((entry) => !dropped.includes(entry));
    if (entries.length > 0) yield { ...plan, entries };
  }
}

function* simplifyPrograms(plan: Plan): Generator<Plan> {
  for (const [index, entry] of plan.entries.entries()) {
    if (entry.kind === 'fault') continue;
    for (const steps of simplerSteps(entry.steps, { nested: false })) {
      yield { ...plan, entries: plan.entries.with(index, { ...entry, steps } satisfies Program) };
    }
  }
}

function* simplifySettings(plan: Plan): Generator<Plan> {
  if (plan.settings.slowHooks) yield { ...plan, settings: { ...plan.settings, slowHooks: false } };
}

export const REDUCTIONS: readonly Reduction[] = [
  dropFaults,
  dropTenants,
  dropEntries,
  simplifyPrograms,
  simplifySettings,
];

/** A top-level transaction is never unwrapped, since its calls may need it. */
function* simplerSteps(steps: readonly Step[], { nested }: { nested: boolean }): Generator<readonly Step[]> {
  if (steps.length > 1) for (const index of steps.keys()) yield steps.toSpliced(index, 1);
  for (const [index, step] of steps.entries()) {
    if (step.kind === 'call') continue;
    if (nested) yield steps.toSpliced(index, 1, ...step.steps);
    for (const inner of simplerSteps(step.steps, { nested: true })) yield steps.with(index, { ...step, steps: inner });
    if (step.rollsBack) yield steps.with(index, { ...step, rollsBack: false });
    const { isolation, retry } = step.options;
    if (isolation) yield steps.with(index, { ...step, options: { retry } });
    if (retry) yield steps.with(index, { ...step, options: { isolation } });
  }
}

/** The whole list, then its halves, its quarters and so on down to single items, as in delta debugging. */
function* chunks<T>(items: readonly T[]): Generator<T[]> {
  for (let size = items.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
  }
}
