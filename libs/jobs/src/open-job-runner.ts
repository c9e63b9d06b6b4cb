import type { Kernel } from '@tenon/orm';
import { BullmqRunner } from './bullmq/bullmq-runner';
import { InProcessRunner } from './in-process/in-process-runner';
import type { JobRunner } from './runner/job-runner';
import type { RunnerOptions } from './runner/runner-options';

/** BullMQ when the ORM has Redis; else the same jobs, run in this process. */
export function openJobRunner(kernel: Kernel, options?: RunnerOptions): JobRunner {
  return kernel.redis ? new BullmqRunner(kernel, kernel.redis, options) : new InProcessRunner(kernel, options);
}
