import type { Profile, ProfiledStatement, ProfiledTransaction } from '@tenon/admin';
import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { paths } from '../navigation/paths';
import { useAddress } from '../navigation/use-address';
import { count, duration } from '../text/format';
import { Badge, type Tone } from '../ui/badge';
import { Facts } from '../ui/figures';
import { TenantLink } from '../ui/links';
import { Card } from '../ui/page';
import { SqlBlock, SqlLine } from '../ui/sql';

type Timed = Pick<ProfiledStatement, 'startMs' | 'waitedMs' | 'durationMs'>;
type Step = (ProfiledStatement & { number: string }) | ProfiledTransaction;

const OUTCOMES: Record<ProfiledTransaction['outcome'], [Tone, string]> = {
  commit: ['good', 'committed'],
  rollback: ['bad', 'rolled back'],
  open: ['warn', 'still open'],
};

export function Waterfall({ profile }: { profile: Profile }): ReactNode {
  const address = useAddress();
  const { statements, transactions, statementCount } = profile;
  const numbered = statements.map((statement, at) => ({ ...statement, number: String(at + 1) }));
  const steps: Step[] = [...transactions, ...numbered].sort((a, b) => a.startMs - b.startMs);
  const span = Math.max(profile.durationMs, ...steps.map((step) => step.startMs + step.waitedMs + step.durationMs));
  const repeated = new Set(profile.repeats.map(({ shape }) => shape));
  const opened = address.get('statement');

  const legend = (
    <>
      <span className="state warn">waiting for a connection</span>
      <span className="state info">running</span>
      <span className="state good">transaction</span>
    </>
  );
  return (
    <Card title="Waterfall" aside={legend} flush>
      {steps.length === 0 ? (
        <p className="blank">This {profile.kind} sent no statement.</p>
      ) : (
        <ol className="waterfall">
          <li className="step scale" aria-hidden>
            <span>Statement</span>
            <span className="ticks">
              {[0, 0.5, 1].map((share) => (
                <span key={share}>{duration(span * share)}</span>
              ))}
            </span>
            <span className="numeric">Took</span>
          </li>
          {steps.map((step, at) => {
            if ('outcome' in step) return <TransactionStep key={at} transaction={step} span={span} />;
            const open = step.number === opened;
            return (
              <li key={at}>
                <button
                  type="button"
                  className="step"
                  aria-expanded={open}
                  onClick={() => address.set({ statement: open ? undefined : step.number })}
                >
                  <span className={step.transaction === null ? 'step-name' : 'step-name nested'}>
                    <ChevronRight />
                    {step.error && <Badge tone="bad">failed</Badge>}
                    {repeated.has(step.shape) && <Badge tone="warn">N+1</Badge>}
                    {step.source === 'introspection' && <Badge>schema</Badge>}
                    <SqlLine sql={step.sql} />
                  </span>
                  <Track timed={step} span={span} tone={step.error ? 'bad' : 'info'} />
                  <span className="numeric">{duration(step.durationMs)}</span>
                </button>
                {open && <StatementDetail {...step} />}
              </li>
            );
          })}
        </ol>
      )}
      {statementCount > statements.length && (
        <p className="blank">
          Only the first {count(statements.length)} of its {count(statementCount)} statements were kept.
        </p>
      )}
    </Card>
  );
}

function TransactionStep({ transaction, span }: { transaction: ProfiledTransaction; span: number }): ReactNode {
  const [tone, outcome] = OUTCOMES[transaction.outcome];
  return (
    <li className="step">
      <span className="step-name">
        <strong>Transaction</strong>
        <Badge tone={tone}>{outcome}</Badge>
      </span>
      <Track timed={transaction} span={span} tone={transaction.outcome === 'rollback' ? 'bad' : 'good'} />
      <span className="numeric">{duration(transaction.durationMs)}</span>
    </li>
  );
}

function Track({
  timed: { startMs, waitedMs, durationMs },
  span,
  tone,
}: {
  timed: Timed;
  span: number;
  tone: Tone;
}): ReactNode {
  const share = (ms: number): string => `${(100 * ms) / span}%`;
  return (
    <span
      className="track"
      title={`Asked for at ${duration(startMs)}, waited ${duration(waitedMs)}, ran ${duration(durationMs)}`}
    >
      <i className="warn" style={{ marginLeft: share(startMs), width: share(waitedMs) }} />
      <i className={tone} style={{ width: share(durationMs) }} />
    </span>
  );
}

function StatementDetail(statement: ProfiledStatement): ReactNode {
  const { sql, params, tenant, rowCount, error, shape } = statement;
  return (
    <div className="step-detail">
      <SqlBlock sql={sql} />
      <Facts
        of={{
          Error: error && <code className="text-bad">{error}</code>,
          Values: params && params.length > 0 && (
            <ol className="chips">
              {params.map((value, at) => (
                <li key={at}>
                  <code>{value}</code>
                </li>
              ))}
            </ol>
          ),
          Timing: `Asked for at ${duration(statement.startMs)}, waited ${duration(statement.waitedMs)} for a connection, ran ${duration(statement.durationMs)}`,
          Rows: rowCount !== null && count(rowCount),
          Tenant: tenant && <TenantLink id={tenant} />,
        }}
      />
      <Link href={paths.statement(shape)}>See this statement across tenants, and its plan</Link>
    </div>
  );
}
