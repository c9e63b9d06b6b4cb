import type { Job } from '@tenon/admin';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/use-answer';
import { count } from '../text/format';
import { Ago } from '../ui/ago';
import { StateLabel } from '../ui/badge';
import { Dialog } from '../ui/dialog';
import { Bar, Facts } from '../ui/figures';
import { TenantLink } from '../ui/links';
import { Loaded } from '../ui/states';
import { RetryJob } from './job-actions';

export function JobStateLabel({ job: { state, error } }: { job: Job }): ReactNode {
  const tone = state === 'active' ? 'info' : state === 'completed' && error ? 'warn' : undefined;
  return <StateLabel state={state} tone={tone} />;
}

export function JobProgress({ done, total }: NonNullable<Job['progress']>): ReactNode {
  return (
    <span className="progress">
      <Bar total={total} parts={[{ value: done, tone: 'info' }]} />
      {count(done)} of {count(total)}
    </span>
  );
}

export function JobDialog({ id, onClose }: { id: string; onClose: () => void }): ReactNode {
  const job = useAnswer('GET /api/jobs/:id', { params: { id } }, { every: 1500 });
  return (
    <Dialog title={job.data?.name ?? 'Job'} onClose={onClose}>
      <Loaded from={job}>
        {(data) => (
          <Facts
            of={{
              State: <JobStateLabel job={data} />,
              Tenant: data.tenant && <TenantLink id={data.tenant} />,
              Progress: data.progress && <JobProgress {...data.progress} />,
              Outcome: data.outcome,
              Error: data.error && <span className="text-bad">{data.error}</span>,
              Attempts: data.attempts,
              Added: <Ago instant={data.addedAt} />,
              Finished: data.finishedAt && <Ago instant={data.finishedAt} />,
              Id: <code>{id}</code>,
            }}
          />
        )}
      </Loaded>
      <footer>
        {job.data && <RetryJob job={job.data} />}
        <button type="button" className="button small" onClick={onClose}>
          Close
        </button>
      </footer>
    </Dialog>
  );
}
