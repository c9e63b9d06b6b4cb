import type { SchemaDifference } from '@tenon/admin';
import type { ReactNode } from 'react';

export const SIGNS = { added: '+', removed: '−', changed: '~' };

export function DifferenceList({ differences }: { differences: SchemaDifference[] }): ReactNode {
  return (
    <ul className="differences" aria-label="Differences">
      {differences.map(({ change, text }, at) => (
        <li key={at}>
          <b className={change} aria-hidden>
            {SIGNS[change]}
          </b>
          {text}
        </li>
      ))}
    </ul>
  );
}
