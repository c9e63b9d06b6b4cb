import type { JobInfo, JobName, JobResult, JobRunner } from '@tenon/jobs';
import type { Cli } from '../terminal/cli';

/**
 * Shows a progress bar until the jobs have ended, and says so when no worker is listening.
 * @param patience Seconds without a worker after which it gives up.
 */
export async function waitForJobs<Name extends JobName>(
  { output }: Cli,
  jobs: JobRunner,
  ids: readonly string[],
  label: string,
  patience = 10,
): Promise<JobInfo<JobResult<Name>>[]> {
  const bar = await output.progress(label);
  try {
    return await jobs.wait<Name>(ids, {
      patience,
      onProgress: bar.update,
      onNoWorker: () => output.say('No worker is listening. Start one with `tenon worker`.'),
    });
  } finally {
    bar.stop();
  }
}
