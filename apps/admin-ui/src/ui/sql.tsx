import type { ReactNode } from 'react';
import { clausePerLine, inBrief, type SqlToken, sqlTokens } from '../text/sql-tokens';
import { CopyButton } from './copy-button';

/** More tokens than fit on one line of any window. */
const TOKENS_IN_A_LINE = 160;

const coloured = (tokens: SqlToken[]): ReactNode =>
  tokens.map(({ kind, text }, at) =>
    kind === 'plain' ? (
      text
    ) : (
      <span key={at} className={`sql-${kind}`}>
        {text}
      </span>
    ),
  );

export function SqlLine({ sql }: { sql: string }): ReactNode {
  return (
    <code className="sql" title={sql}>
      {coloured(inBrief(sqlTokens(sql)).slice(0, TOKENS_IN_A_LINE))}
    </code>
  );
}

export function SqlBlock({ sql }: { sql: string }): ReactNode {
  return (
    <div className="code-block">
      <pre className="sql">{coloured(clausePerLine(sqlTokens(sql)))}</pre>
      <CopyButton text={sql} label="Copy the SQL" />
    </div>
  );
}
