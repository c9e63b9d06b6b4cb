import type { JobState, MigrationState, RunOutcome, TenantStatus } from '@tenon/admin';
import type { ReactNode } from 'react';

export type Tone = 'neutral' | 'good' | 'warn' | 'bad' | 'info';
export type State = TenantStatus | JobState | MigrationState | RunOutcome['status'];

export const TONES: Record<State, Tone> = {
  active: 'good',
  completed: 'good',
  current: 'good',
  ok: 'good',
  provisioning: 'info',
  running: 'info',
  waiting: 'neutral',
  skipped: 'neutral',
  suspended: 'warn',
  delayed: 'warn',
  pending: 'warn',
  edited: 'warn',
  failed: 'bad',
  unfinished: 'bad',
  unreadable: 'bad',
};

export function Badge({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

export function StateLabel({ state, tone = TONES[state] }: { state: State; tone?: Tone }): ReactNode {
  return <span className={`state ${tone}`}>{state}</span>;
}

/** The label that the server puts beside a tenant, a version or a profile. */
export function Note({ text }: { text: string | null }): ReactNode {
  return (
    text && (
      <span className="badge info note" title={text}>
        {text}
      </span>
    )
  );
}
