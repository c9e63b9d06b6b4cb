import type { Profile, RepeatedStatement } from '@tenon/admin';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAnswer } from '../api/use-answer';
import { paths } from '../navigation/paths';
import { count, duration, percent, plural } from '../text/format';
import { Ago } from '../ui/ago';
import { CopyButton } from '../ui/copy-button';
import { Stat, Stats } from '../ui/figures';
import { TenantLink } from '../ui/links';
import { Page } from '../ui/page';
import { SqlLine } from '../ui/sql';
import { Callout, Loaded } from '../ui/states';
import { ProfileFlags } from './profile-flags';
import { Waterfall } from './waterfall';

export function ProfilePage({ id }: { id: string }): ReactNode {
  const profile = useAnswer('GET /api/profiles/:id', { params: { id } }, { fixed: true });
  return (
    <Page
      title={profile.data?.name ?? 'Profile'}
      parent={{ title: 'Profiles', href: paths.profiles() }}
      badges={profile.data && <ProfileFlags profile={profile.data} />}
    >
      <Loaded from={profile}>
        {(data) => (
          <>
            <Headlines {...data} />
            {data.error && (
              <Callout tone="bad">
                It ended with <code>{data.error}</code>.
              </Callout>
            )}
            {data.repeats.map((repeat) => (
              <Repeat key={`${repeat.shape} ${repeat.caller}`} {...repeat} />
            ))}
            <Waterfall profile={data} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Headlines(profile: Profile): ReactNode {
  const share = (ms: number): string =>
    `${percent(profile.durationMs > 0 ? ms / profile.durationMs : 0)} of the ${profile.kind}`;
  return (
    <Stats>
      <Stat
        label="Duration"
        value={duration(profile.durationMs)}
        detail={
          <>
            {profile.status !== null && `HTTP ${profile.status} · `}
            <Ago instant={profile.startedAt} />
          </>
        }
      />
      <Stat label="In the database" value={duration(profile.databaseMs)} detail={share(profile.databaseMs)} />
      <Stat label="Waiting for a connection" value={duration(profile.waitedMs)} detail={share(profile.waitedMs)} />
      <Stat
        label="Statements"
        value={count(profile.statementCount)}
        detail={plural(profile.transactions.length, 'transaction')}
      />
      <Stat label="Tenant" value={<TenantLink id={profile.tenant} />} detail={profile.process} />
    </Stats>
  );
}

function Repeat({ shape, sql, count: times, totalMs, caller }: RepeatedStatement): ReactNode {
  return (
    <Callout tone="warn">
      <p>
        <strong>N+1: this statement was sent {count(times)} times</strong>, for {duration(totalMs)} in all. Load the
        rows together, with <code>include</code> or one <code>in</code> condition.
      </p>
      <Link className="clip repeat-sql" href={paths.statement(shape)}>
        <SqlLine sql={sql} />
      </Link>
      {caller && (
        <p className="row">
          Sent from <code>{caller}</code>
          <CopyButton text={caller} label="Copy the location" />
        </p>
      )}
    </Callout>
  );
}
