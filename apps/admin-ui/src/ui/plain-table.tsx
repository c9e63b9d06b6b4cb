import type { ReactNode } from 'react';

interface PlainTableProps<Row> {
  label: string;
  rows: readonly Row[];
  /** Each column's title, and what it shows of a row. */
  columns: Record<string, (row: Row) => ReactNode>;
  /** The titles of the columns that hold numbers. */
  numeric?: string[];
}

/** A short table, whose columns are as wide as their contents. */
export function PlainTable<Row>({ label, rows, columns, numeric = [] }: PlainTableProps<Row>): ReactNode {
  const classOf = (title: string): string | undefined => (numeric.includes(title) ? 'numeric' : undefined);
  return (
    <div className="plain-table" tabIndex={0} role="group" aria-label={label}>
      <table aria-label={label}>
        <thead>
          <tr>
            {Object.keys(columns).map((title) => (
              <th key={title} className={classOf(title)}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr key={at}>
              {Object.entries(columns).map(([title, cell]) => (
                <td key={title} className={classOf(title)}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
