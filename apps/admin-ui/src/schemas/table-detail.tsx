import type { Column, Reference, SchemaSnapshot, Table, View } from '@tenon/admin';
import { KeyRound, Link2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useAddress } from '../navigation/use-address';
import { defaultText, indexKeys, indexTraits, isTable, referenceActions, referenceTarget } from '../text/schema-text';
import { Badge } from '../ui/badge';
import { Card } from '../ui/page';
import { PlainTable } from '../ui/plain-table';
import { SqlBlock } from '../ui/sql';

export function TableDetail({ table, snapshot }: { table: Table | View; snapshot: SchemaSnapshot }): ReactNode {
  const references = isTable(table) ? table.references : [];
  const aside = isTable(table) ? (
    table.options?.comment
  ) : (
    <Badge>{table.materialized ? 'materialized view' : 'view'}</Badge>
  );
  return (
    <div className="explorer-detail">
      <Card title={table.name} aside={aside} flush>
        <PlainTable
          label="Columns"
          rows={table.columns}
          columns={{
            Column: (column) => <ColumnName column={column} references={references} />,
            Type: ({ nativeType, values }) => (
              <>
                <code className="sql-keyword">{nativeType}</code>
                {values && !nativeType.includes('(') && <small>{values.join(', ')}</small>}
              </>
            ),
            Null: ({ nullable }) => (nullable ? 'nullable' : <span className="muted nowrap">not null</span>),
            Default: (column) => <code>{defaultText(column)}</code>,
          }}
        />
      </Card>
      {isTable(table) ? (
        <Constraints table={table} snapshot={snapshot} />
      ) : (
        table.definition && (
          <Card title="Definition">
            <SqlBlock sql={table.definition} />
          </Card>
        )
      )}
    </div>
  );
}

function ColumnName({ column, references }: { column: Column; references: readonly Reference[] }): ReactNode {
  return (
    <>
      <span className="column-name">
        <code>{column.name}</code>
        {column.primary && <KeyRound className="text-warn" role="img" aria-label="Primary key" />}
        {references.some(({ columns }) => columns.includes(column.name)) && (
          <Link2 className="text-info" role="img" aria-label="Foreign key" />
        )}
      </span>
      {column.comment && <small>{column.comment}</small>}
    </>
  );
}

function Constraints({ table, snapshot }: { table: Table; snapshot: SchemaSnapshot }): ReactNode {
  const address = useAddress();
  const linkTo = (name: string, text: string): ReactNode => (
    <Link href={address.with({ table: name })}>
      <code>{text}</code>
    </Link>
  );
  const indexes = [
    ...(table.primaryKey.length > 0
      ? [{ name: 'Primary key', keys: table.primaryKey.join(', '), traits: 'unique' }]
      : []),
    ...table.indexes.map((index) => ({ name: index.name, keys: indexKeys(index), traits: indexTraits(index) })),
  ];
  const incoming = snapshot.tables.flatMap(({ name, references }) =>
    references
      .filter((to) => to.referencedTable === table.name && !to.referencedSchema)
      .map((to) => ({ ...to, from: name })),
  );

  return (
    <>
      <Section
        title="Indexes"
        rows={indexes}
        columns={{ Name: ({ name }) => name, Keys: ({ keys }) => <code>{keys}</code>, Kind: ({ traits }) => traits }}
      />
      <Section
        title="References"
        rows={table.references}
        columns={{
          Columns: ({ columns }) => <code>{columns.join(', ')}</code>,
          To: (to) =>
            to.referencedSchema ? <code>{referenceTarget(to)}</code> : linkTo(to.referencedTable, referenceTarget(to)),
          Actions: referenceActions,
        }}
      />
      <Section
        title="Referenced by"
        rows={incoming}
        columns={{
          From: ({ from, columns }) => linkTo(from, `${from} (${columns.join(', ')})`),
          Columns: ({ referencedColumns }) => <code>{referencedColumns.join(', ')}</code>,
          Actions: referenceActions,
        }}
      />
      <Section
        title="Checks"
        rows={table.checks}
        columns={{ Name: ({ name }) => name, Condition: ({ expression }) => <code>{expression}</code> }}
      />
    </>
  );
}

interface SectionProps<Row> {
  title: string;
  rows: readonly Row[];
  columns: Record<string, (row: Row) => ReactNode>;
}

function Section<Row>({ title, rows, columns }: SectionProps<Row>): ReactNode {
  return (
    rows.length > 0 && (
      <Card title={title} flush>
        <PlainTable label={title} rows={rows} columns={columns} />
      </Card>
    )
  );
}
