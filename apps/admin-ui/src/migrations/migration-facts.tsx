import type { TenantMigration } from '@tenon/admin';
import type { ReactNode } from 'react';
import { StateLabel } from '../ui/badge';
import { Facts } from '../ui/figures';

const names = (list: string[]): ReactNode => list.length > 0 && <code>{list.join(', ')}</code>;

export function MigrationFacts({
  tenant: { state, version, pending, edited, error, outcome },
}: {
  tenant: TenantMigration;
}): ReactNode {
  const problem = outcome?.error ?? error;
  return (
    <Facts
      of={{
        State: <StateLabel state={state} />,
        'Newest applied': version ? <code>{version}</code> : <span className="muted">none</span>,
        Pending: names(pending),
        'Edited since applied': names(edited),
        'Latest run': outcome && <StateLabel state={outcome.status} />,
        Error: problem && <span className="text-bad">{problem}</span>,
      }}
    />
  );
}
