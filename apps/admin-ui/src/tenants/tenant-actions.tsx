import type { TenantSummary } from '@tenon/admin';
import { Eraser, Flame, Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { useSession } from '../api/session';
import { ActionButton } from '../ui/action-button';

export const NO_REGISTRY = 'This needs a registry of tenants: set "tenants: { registry: URL }" in the configuration.';

export function TenantActions({ tenant: { id, status }, look }: { tenant: TenantSummary; look?: 'icon' }): ReactNode {
  const { registry } = useSession();
  const post = (action: 'warm' | 'invalidate' | 'suspend' | 'resume', news: string) => async () => {
    await request(`POST /api/tenants/:id/${action}`, { params: { id }, body: {} });
    return news;
  };
  const unavailable = registry ? status === 'provisioning' && 'It is still being provisioned.' : NO_REGISTRY;

  return (
    <>
      <ActionButton
        look={look}
        icon={Flame}
        label="Warm"
        hint="Warm: read its schema into the cache now"
        act={post('warm', `The schema of ${id} is cached.`)}
      />
      <ActionButton
        look={look}
        icon={Eraser}
        label="Invalidate"
        hint="Invalidate: drop its schema from the cache"
        act={post('invalidate', `The schema of ${id} will be read again on its next use.`)}
      />
      {status === 'suspended' ? (
        <ActionButton
          look={look}
          icon={Play}
          label="Resume"
          hint="Resume: serve its requests again"
          unavailable={unavailable}
          act={post('resume', `${id} is resumed.`)}
        />
      ) : (
        <ActionButton
          look={look}
          icon={Pause}
          label="Suspend"
          hint="Suspend: refuse its requests"
          unavailable={unavailable}
          confirm={{ title: `Suspend ${id}?`, text: 'Its requests are refused until it is resumed. Its data is kept.' }}
          act={post('suspend', `${id} is suspended.`)}
        />
      )}
    </>
  );
}
