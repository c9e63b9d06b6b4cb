import type { Migrations, NewMigrationRun, TenantMigration } from '@tenon/admin';
import { FlaskConical, Play, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { request } from '../api/request';
import { plural } from '../text/format';
import { ActionButton } from '../ui/action-button';

const RUNNING = 'A run is under way.';

async function start(body: NewMigrationRun): Promise<string> {
  await request('POST /api/migrations/runs', { body });
  return body.dryRun ? 'The dry run has started.' : 'The run has started.';
}

async function retryFailed(): Promise<string> {
  const tenants: string[] = [];
  let cursor: string | undefined;
  do {
    const page = await request('GET /api/migrations/tenants', { query: { outcome: 'failed', limit: 1000, cursor } });
    tenants.push(...page.items.map(({ id }) => id));
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return tenants.length > 0 ? start({ tenants }) : 'No tenant is left to retry.';
}

export function FleetActions({ run }: Pick<Migrations, 'run'>): ReactNode {
  const unavailable = run?.state === 'running' && RUNNING;
  const failed = run && !run.dryRun ? run.counts.failed : 0;
  return (
    <>
      {failed > 0 && (
        <ActionButton
          icon={RotateCw}
          label="Retry failed"
          unavailable={unavailable}
          confirm={{
            title: `Retry ${plural(failed, 'tenant')}?`,
            text: 'Their pending migrations are applied to their databases.',
          }}
          act={retryFailed}
        />
      )}
      <ActionButton
        icon={FlaskConical}
        label="Dry run"
        hint="Report what would be applied, and change nothing"
        unavailable={unavailable}
        act={() => start({ dryRun: true })}
      />
      <ActionButton
        icon={Play}
        label="Migrate all"
        look="primary"
        unavailable={unavailable}
        confirm={{
          title: 'Migrate every tenant?',
          text: 'Pending migrations are applied to their databases. One tenant goes first, and the run stops if it fails.',
        }}
        act={() => start({})}
      />
    </>
  );
}

export function MigrateTenant({ tenant: { id, state, pending, outcome } }: { tenant: TenantMigration }): ReactNode {
  const failed = outcome?.status === 'failed' || state === 'unfinished';
  if (pending.length === 0 && !failed) return null;
  return (
    <ActionButton
      icon={failed ? RotateCw : Play}
      label={failed ? 'Retry' : 'Migrate'}
      look="small"
      unavailable={(outcome?.status === 'running' || outcome?.status === 'waiting') && RUNNING}
      confirm={{
        title: `Migrate ${id}?`,
        text: `This applies ${pending.join(', ') || 'what is pending'} to its database.`,
      }}
      act={() => start({ tenants: [id] })}
    />
  );
}
