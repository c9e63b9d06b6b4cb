import type { Job } from '@tenon/admin';
import { Flame, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { ActionButton } from '../ui/action-button';

export function WarmAll(): ReactNode {
  async function act(): Promise<string> {
    await request('POST /api/jobs', { body: { name: 'warm-all' } });
    return 'A job to warm every active tenant is queued.';
  }
  return (
    <ActionButton icon={Flame} label="Warm all" hint="Read every active tenant's schema into the cache" act={act} />
  );
}

export function RetryJob({ job: { id, name, retryable } }: { job: Job }): ReactNode {
  async function act(): Promise<string> {
    await request('POST /api/jobs/:id/retry', { params: { id }, body: {} });
    return `${name} is queued again.`;
  }
  return retryable && <ActionButton icon={RotateCw} label="Retry" look="small" act={act} />;
}
