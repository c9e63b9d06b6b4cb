import { BullmqRunner } from './bullmq/bullmq-runner';
import { InProcessRunner } from './in-process/in-process-runner';
import type { JobRunner, RunnerHost } from './runner/job-runner';
import type { RunnerOptions } from './runner/runner-options';

/** BullMQ when the ORM has Redis; else the same jobs, run in this process. */
export function openJobRunner(host: RunnerHost, options?: RunnerOptions): JobRunner {
  return host.redis ? new BullmqRunner(host, host.redis, options) : new InProcessRunner(host, options);
}
