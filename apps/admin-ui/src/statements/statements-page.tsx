import type { StatementShape, StatementsQuery } from '@tenon/admin';
import { ArrowDown, SquareTerminal } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useList } from '../api/use-list';
import { paths } from '../navigation/paths';
import { useAddress } from '../navigation/use-address';
import { ProfilerAdvice } from '../profiles/profiler-advice';
import { count, duration, plural } from '../text/format';
import { DataTable, type TableColumn } from '../ui/data-table';
import { SearchBox } from '../ui/filters';
import { TenantLink } from '../ui/links';
import { Page } from '../ui/page';
import { SqlLine } from '../ui/sql';
import { Empty, Loaded, NoMatch } from '../ui/states';
import { TimeWindow, useMinutes } from '../ui/time-window';

type Sort = NonNullable<StatementsQuery['sort']>;

const MEASURES: Record<Sort, [title: string, cell: (shape: StatementShape) => ReactNode]> = {
  count: ['Count', (shape) => count(shape.count)],
  total: ['Total', ({ totalMs }) => duration(totalMs)],
  p50: ['p50', ({ p50Ms }) => duration(p50Ms)],
  p95: ['p95', ({ p95Ms }) => duration(p95Ms)],
  p99: ['p99', ({ p99Ms }) => duration(p99Ms)],
  errors: ['Errors', ({ errors }) => <span className={errors > 0 ? 'text-bad' : 'muted'}>{count(errors)}</span>],
};
const SORTS = Object.keys(MEASURES) as Sort[];

export function StatementsPage(): ReactNode {
  const address = useAddress();
  const search = address.get('search')?.trim() || undefined;
  const sort = address.oneOf('sort', SORTS) ?? 'total';
  const shapes = useList('GET /api/statements', { search, sort, minutes: useMinutes() }, 5000);

  const columns: TableColumn<StatementShape>[] = [
    {
      title: 'Statement',
      width: 320,
      grows: 1,
      cell: ({ id, sql }) => (
        <Link href={paths.statement(id, { minutes: address.get('minutes') })}>
          <SqlLine sql={sql} />
        </Link>
      ),
    },
    ...SORTS.map((measure) => {
      const [title, cell] = MEASURES[measure];
      const sorted = measure === sort;
      const header = (
        <button type="button" className="sort" onClick={() => address.set({ sort: measure })}>
          {sorted && <ArrowDown />}
          {title}
        </button>
      );
      return { title, header, cell, sorted, width: 82, numeric: true };
    }),
    { title: 'Costliest tenant', width: 140, cell: ({ tenants }) => <TenantLink id={tenants[0]?.id ?? null} /> },
  ];
  const empty = search ? (
    <NoMatch what="statement" filters={{ search }} />
  ) : (
    <Empty icon={SquareTerminal} title="No statements in this window">
      <ProfilerAdvice />
    </Empty>
  );

  return (
    <Page title="Statements" fills actions={<TimeWindow />}>
      <div className="toolbar">
        <SearchBox label="Search SQL" />
        <output>{shapes.data && `${plural(shapes.data.first.total, 'shape')}, across all tenants`}</output>
      </div>
      <Loaded from={shapes}>
        {({ items }) =>
          items.length === 0 ? (
            empty
          ) : (
            <DataTable
              key={search}
              label="Statements"
              columns={columns}
              rows={items}
              keyOf={({ id }) => id}
              onNearEnd={shapes.loadMore}
            />
          )
        }
      </Loaded>
    </Page>
  );
}
