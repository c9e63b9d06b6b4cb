import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { count } from '../text/format';
import type { Tone } from './badge';

export function Stats({ children }: { children: ReactNode }): ReactNode {
  return <dl className="stats">{children}</dl>;
}

interface StatProps {
  label: string;
  value: ReactNode;
  detail?: ReactNode;
  alarming?: boolean;
}

export function Stat({ label, value, detail, alarming }: StatProps): ReactNode {
  return (
    <div className="stat">
      <dt>{label}</dt>
      <dd className={alarming ? 'stat-value text-bad' : 'stat-value'}>{value}</dd>
      {detail && <dd className="muted">{detail}</dd>}
    </div>
  );
}

/** Names and their values. A value that is `null`, `undefined` or `false` is left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }): ReactNode {
  const known = Object.entries(of).filter(([, value]) => value != null && value !== false);
  return (
    <dl className="facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface Share {
  value: number;
  tone: Tone;
}

/** Parts of a whole, side by side. It only illustrates: the numbers belong in text beside it. */
export function Bar({ parts, total }: { parts: Share[]; total: number }): ReactNode {
  return (
    <span className="bar" aria-hidden>
      {parts.map(
        ({ value, tone }, at) =>
          value > 0 && <i key={at} className={tone} style={{ width: `${(100 * value) / total}%` }} />,
      )}
    </span>
  );
}

/** A bar with its legend, each part leading to what it counts. */
export function Breakdown({ parts }: { parts: (Share & { label: string; href: string })[] }): ReactNode {
  return (
    <div className="breakdown">
      <Bar parts={parts} total={parts.reduce((sum, { value }) => sum + value, 0)} />
      <ul>
        {parts.map(({ label, href, tone, value }) => (
          <li key={label}>
            <Link href={href}>
              <span className={`state ${tone}`}>{label}</span> <b>{count(value)}</b>
            </Link>
          </li>
        ))}
      </ul>
    </div>
  );
}
