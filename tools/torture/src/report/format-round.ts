import { type Anomaly, nameOf } from '../checkers/checker';
import type { History, Invocation } from '../history';
import type { Step } from '../plan/plan';
import type { Round } from '../round/run-round';

const SHOWN_PER_CHECKER = 4;

export function formatAnomalies(anomalies: readonly Anomaly[]): string[] {
  return [...new Set(anomalies.map(({ checker }) => checker))].flatMap((checker) => {
    const lines = anomalies
      .filter((anomaly) => anomaly.checker === checker)
      .map(({ tenant, message }) => `  ${checker}${tenant ? ` [${tenant}]` : ''}: ${message}`);
    const more = lines.splice(SHOWN_PER_CHECKER).length;
    return more > 0 ? [...lines, `  ${checker}: and ${more} more`] : lines;
  });
}

/** One line for each invocation, completion and fault, in the order in which they happened. */
export function formatHistory({ invocations, faults }: History): string[] {
  const events = [
    ...invocations.flatMap(eventsOf),
    ...faults.map(({ invokedAt, name, args }) => ({ time: invokedAt, text: `nemesis ${name} ${formatArgs(args)}` })),
  ].sort((a, b) => a.time - b.time);
  return events.map(({ time, text }) => `${(time - events[0]!.time).toFixed(0).padStart(6)} ms  ${text}`);
}

export const formatSettings = ({ plan }: Round): string =>
  formatArgs({ ...plan.settings, concurrency: plan.concurrency });

function eventsOf(invocation: Invocation): { time: number; text: string }[] {
  const { process, tenant, step, invokedAt, completedAt, outcome, error, retries, writes } = invocation;
  const who = `pid ${process}  ${tenant}  ${nameOf(invocation).padEnd(6)}`;
  const result = [
    completedAt === undefined && 'no answer',
    error?.code,
    retries > 0 && `retries: ${retries}`,
    outcome !== 'fail' && writes.length > 0 && `[${writes.join(', ')}]`,
  ];
  return [
    { time: invokedAt, text: `${who} invoke ${formatStep(step)}` },
    {
      time: completedAt ?? invokedAt,
      text: `${who} ${outcome.padEnd(6)} ${result.filter(Boolean).join(' ')}`.trimEnd(),
    },
  ];
}

function formatStep(step: Step): string {
  if (step.kind === 'call') {
    return `${step.tag}=${step.operation}/${step.variant}(${formatArgs(step.args)})${step.inBackground ? ' in the background' : ''}`;
  }
  const body = [...step.steps.map(formatStep), ...(step.rollsBack ? ['throw'] : [])];
  return `transaction(${formatArgs(step.options)}) { ${body.join('; ')} }${step.catchesAborts ? ' catch aborts' : ''}`;
}

/** A tenant is shown by its id. */
function formatArgs(args: object): string {
  return Object.entries<unknown>({ ...args })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}: ${String((value as { id?: string }).id ?? value)}`)
    .join(', ');
}
