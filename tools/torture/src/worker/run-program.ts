import { type Invocation, now } from '../history';
import type { Program } from '../plan/plan';
import type { Application } from './application';
import { failureOf } from './failure';
import { type Log, StepRunner } from './step-runner';

/** Runs all the steps in one scope, so that each meets the records that the earlier ones left. */
export async function runProgram(application: Application, { id, tenant, steps }: Program, log: Log): Promise<void> {
  const invoke = (index: number): Invocation => ({
    program: id,
    index,
    process: process.pid,
    tenant: tenant.id,
    step: steps[index]!,
    invokedAt: now(),
    outcome: 'info',
    retries: 0,
    writes: [],
    reads: [],
  });

  try {
    await application.orm.withTenant(tenant.id, async () => {
      const scope = { ...application, tenant, held: new Map<string, object>() };
      const background = [];
      for (const [index, step] of steps.entries()) {
        const running = new StepRunner(scope, invoke(index), log).run();
        if (step.kind === 'call' && step.inBackground) background.push(running);
        else await running;
      }
      await Promise.all(background);
    });
  } catch (error) {
    // Steps do not throw, so the scope was refused.
    await log({ ...invoke(0), outcome: 'fail', error: failureOf(error), completedAt: now() });
  }
}
