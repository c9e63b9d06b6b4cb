export type { JobDefinition, JobProgress, ReportProgress, TenantJobData } from './handlers/job-definition';
export type { JobData, JobName, JobResult } from './handlers/job-table';
export { InProcessRunner } from './in-process/in-process-runner';
export { openJobRunner } from './open-job-runner';
export {
  JOB_STATES,
  type JobCounts,
  type JobInfo,
  type JobRunner,
  type JobState,
  type ListOptions,
  type RunnerHost,
  type WaitOptions,
  type WorkOptions,
} from './runner/job-runner';
export type { RunnerOptions } from './runner/runner-options';
