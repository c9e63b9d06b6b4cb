import type { MigrationRun, Migrations, MigrationState, RunOutcome } from '@tenon/admin';
import type { ReactNode } from 'react';
import { paths } from '../navigation/paths';
import { count, duration, plural } from '../text/format';
import { Ago } from '../ui/ago';
import { Badge, TONES } from '../ui/badge';
import { Bar, Breakdown } from '../ui/figures';
import { Card } from '../ui/page';
import { Callout } from '../ui/states';

export const MIGRATION_STATES: MigrationState[] = ['current', 'pending', 'unfinished', 'edited', 'unreadable'];
export const OUTCOMES: RunOutcome['status'][] = ['ok', 'failed', 'skipped', 'running', 'waiting'];

const HALTS: Record<NonNullable<MigrationRun['halted']>, string> = {
  canary: 'The first tenant failed, so the rest were left alone. Mend its error, then migrate again.',
  failures: 'Too many tenants failed, so the rest were left alone. Mend their errors, then migrate again.',
  signal: 'The admin was stopped during the run. Migrate again to go on.',
};

export function StatusCard({ migrations, byState, unread }: Migrations): ReactNode {
  const parts = MIGRATION_STATES.map((state) => ({
    label: state,
    tone: TONES[state],
    value: byState[state],
    href: paths.migrations({ state }),
  }));
  const total = parts.reduce((sum, { value }) => sum + value, unread);
  return (
    <Card
      title="Standing"
      aside={unread > 0 ? `Reading ${plural(unread, 'more tenant')}…` : plural(migrations.length, 'migration')}
    >
      <Breakdown parts={parts} />
      <ul className="shares migration-files" aria-label="Migrations, the newest first" tabIndex={0}>
        {migrations.toReversed().map(({ name, applied }) => (
          <li key={name}>
            <code className="clip" title={name}>
              {name}
            </code>
            <Bar total={total} parts={[{ value: applied, tone: 'good' }]} />
            <span>
              {count(applied)} of {count(total)}
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

export function RunCard({ run }: Pick<Migrations, 'run'>): ReactNode {
  if (!run) {
    return (
      <Card title="Latest run">
        <p className="muted">
          This admin has started none. A dry run shows what would be applied, and changes nothing.
        </p>
      </Card>
    );
  }
  const { counts, total, startedAt, finishedAt, halted, error } = run;
  const parts = OUTCOMES.map((outcome) => ({
    label: outcome,
    tone: TONES[outcome],
    value: counts[outcome],
    href: paths.migrations({ outcome }),
  }));
  const badges = (
    <>
      {run.dryRun && <Badge tone="info">dry run</Badge>}
      <Badge tone={run.state === 'running' ? 'info' : 'neutral'}>{run.state}</Badge>
    </>
  );
  return (
    <Card title="Latest run" aside={badges}>
      <Breakdown parts={parts} />
      <p className="muted">
        {count(total - counts.waiting - counts.running)} of {plural(total, 'tenant')} done · started{' '}
        <Ago instant={startedAt} />
        {finishedAt && ` · took ${duration(Date.parse(finishedAt) - Date.parse(startedAt))}`}
      </p>
      {halted && <Callout tone="warn">{HALTS[halted]}</Callout>}
      {error && <Callout tone="bad">{error}</Callout>}
    </Card>
  );
}
