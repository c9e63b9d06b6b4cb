import type { SchemaSnapshot, Table, View } from '@tenon/admin';
import { Eye, SearchX, Table2 } from 'lucide-react';
import { lazy, type ReactNode, Suspense } from 'react';
import { Link } from 'wouter';
import { useAddress } from '../navigation/use-address';
import { contains, count } from '../text/format';
import { isTable } from '../text/schema-text';
import { DataTable, type TableColumn } from '../ui/data-table';
import { SearchBox } from '../ui/filters';
import { Empty, Loading, NoMatch } from '../ui/states';
import { TableDetail } from './table-detail';

const Diagram = lazy(async () => ({ default: (await import('./diagram/diagram')).Diagram }));

/** A schema's tables in a list, beside the chosen one's details or the diagram. */
export function SchemaExplorer({ snapshot }: { snapshot: SchemaSnapshot }): ReactNode {
  const address = useAddress();
  const inDiagram = address.get('view') === 'diagram';
  const search = address.get('search') ?? '';
  const all: readonly (Table | View)[] = inDiagram ? snapshot.tables : [...snapshot.tables, ...snapshot.views];
  if (all.length === 0) {
    return (
      <Empty icon={Table2} title="This schema has no tables">
        Apply a migration, then warm the tenant to see them.
      </Empty>
    );
  }

  const byName = all.filter(({ name }) => contains(name, search));
  const byColumn = all.filter(
    ({ name, columns }) => !contains(name, search) && columns.some((column) => contains(column.name, search)),
  );
  const found = [...byName, ...byColumn];
  const wanted = address.get('table') ?? (inDiagram ? undefined : (found[0] ?? all[0])!.name);
  const chosen = all.find(({ name }) => name === wanted);

  const columns: TableColumn<Table | View>[] = [
    {
      title: 'Table',
      header: search ? `${count(found.length)} of ${count(all.length)}` : inDiagram ? 'Tables' : 'Tables and views',
      width: 120,
      grows: 1,
      cell: (table) => (
        <>
          {isTable(table) ? <Table2 className="muted" /> : <Eye className="muted" role="img" aria-label="View" />}
          <Link
            href={address.with({ table: table.name })}
            title={table.name}
            aria-current={table === chosen || undefined}
          >
            {table.name}
          </Link>
        </>
      ),
    },
  ];

  return (
    <div className="explorer">
      <div className="explorer-list">
        <SearchBox label="Find a table or column" />
        {found.length === 0 ? (
          <NoMatch what="table" filters={{ search }} />
        ) : (
          <DataTable
            key={search}
            label="Tables"
            columns={columns}
            rows={found}
            keyOf={({ name }) => name}
            selected={chosen?.name}
          />
        )}
      </div>
      {inDiagram ? (
        <Suspense fallback={<Loading />}>
          <Diagram snapshot={snapshot} focus={chosen?.name} search={search} />
        </Suspense>
      ) : chosen ? (
        <TableDetail key={chosen.name} table={chosen} snapshot={snapshot} />
      ) : (
        <Empty icon={SearchX} title={`This schema has no table "${wanted}"`}>
          Choose one from the list.
        </Empty>
      )}
    </div>
  );
}
