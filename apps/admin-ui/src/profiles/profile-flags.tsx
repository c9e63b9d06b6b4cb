import type { ProfileSummary } from '@tenon/admin';
import type { ReactNode } from 'react';
import { Badge, Note } from '../ui/badge';

export function ProfileFlags({ profile }: { profile: ProfileSummary }): ReactNode {
  return (
    <>
      {profile.failed && <Badge tone="bad">failed</Badge>}
      {profile.slow && <Badge tone="warn">slow</Badge>}
      {profile.nPlusOne && <Badge tone="warn">N+1</Badge>}
      <Note text={profile.note} />
    </>
  );
}
