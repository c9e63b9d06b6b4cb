import { setTimeout as sleep } from 'node:timers/promises';
import { TenonError } from '@tenon/errors';
import { jobGone } from './job-failures';
import type { JobInfo, JobRunner, WaitOptions } from './job-runner';

const ASKED_AT_ONCE = 200;
const LONGEST_PAUSE_MS = 200;

/** Polls rather than subscribes, so that no outcome is missed while Redis reconnects. */
export async function waitForOutcomes<Result>(
  jobs: JobRunner,
  ids: readonly string[],
  { onProgress, onNoWorker, patience = Infinity, signal }: WaitOptions = {},
): Promise<JobInfo<Result>[]> {
  const ended = new Map<string, JobInfo>();
  const pending = [...new Set(ids)];
  const total = pending.length;
  let aloneSince: number | undefined;

  for (let pause = 5; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    signal?.throwIfAborted();
    const asked = pending.splice(0, ASKED_AT_ONCE);
    const found = await Promise.all(asked.map(async (id) => (await jobs.get(id)) ?? Promise.reject(jobGone(id))));
    for (const job of found) {
      if (job.state === 'completed' || job.state === 'failed') ended.set(job.id, job);
      else pending.push(job.id);
    }
    onProgress?.(ended.size, total);
    if (pending.length === 0) return ids.map((id) => ended.get(id) as JobInfo<Result>);
    if (found.some(({ id }) => ended.has(id))) pause = 5;

    if (await jobs.hasWorker()) aloneSince = undefined;
    else {
      if (aloneSince === undefined) onNoWorker?.();
      aloneSince ??= Date.now();
      if (Date.now() - aloneSince >= patience * 1000) throw noWorker(pending.length);
    }
    await sleep(pause);
  }
}

const noWorker = (left: number): TenonError =>
  new TenonError(
    'CONNECTION_FAILED',
    `No worker is listening, and ${left === 1 ? '1 job stays' : `${left} jobs stay`} queued. ` +
      'Start `tenon worker` with the same redis and metadata.prefix.',
  );
