export { InProcessRunner } from './in-process/in-process-runner';
export type { JobDefinition, JobProgress, ReportProgress, TenantJobData } from './job-definition';
export {
  JOB_STATES,
  type JobCounts,
  type JobInfo,
  type JobRunner,
  type JobState,
  type ListOptions,
  type WaitOptions,
  type WorkOptions,
} from './job-runner';
export type { JobData, JobName, JobResult } from './job-table';
export { openJobRunner } from './open-job-runner';
export type { RunnerOptions } from './runner-options';
