import { Get, Inject, Param, Query } from '@nestjs/common';
import { quoted } from '@tenon/errors';
import { rounded, ShapeTotals } from '@tenon/profiler';
import { GuardedController } from '../access/controllers';
import type { CountedPage, Plan, StatementShape } from '../api/contract';
import { matches, pageByPosition } from '../api/paging';
import { notFound } from '../api/refusal';
import { checked, type Parsed, PlanQuery, StatementsQuery, WindowQuery } from '../api/requests';
import { Fleet, LONE_TENANT } from '../fleet/fleet';
import { KERNEL } from '../settings/injection-tokens';
import { explain, type ExplainHost } from './explain';
import { Reports } from './reports';

const SORTS = { total: 'totalMs', count: 'count', p50: 'p50Ms', p95: 'p95Ms', p99: 'p99Ms', errors: 'errors' } as const;
const ALL_MINUTES = 60;

@GuardedController('api/statements')
export class StatementsController {
  constructor(
    @Inject(KERNEL) private readonly host: ExplainHost,
    @Inject(Fleet) private readonly fleet: Fleet,
    @Inject(Reports) private readonly reports: Reports,
  ) {}

  @Get()
  async list(
    @Query(checked(StatementsQuery)) query: Parsed<typeof StatementsQuery>,
  ): Promise<CountedPage<StatementShape>> {
    const shapes = (await this.#addUp(query.minutes, ({ sql }) => matches(query.search, sql))).map(describe);
    const key = SORTS[query.sort];
    return pageByPosition(
      shapes.sort((a, b) => b[key] - a[key] || b.totalMs - a.totalMs),
      query,
    );
  }

  @Get(':id')
  async get(
    @Param('id') id: string,
    @Query(checked(WindowQuery)) { minutes }: Parsed<typeof WindowQuery>,
  ): Promise<StatementShape> {
    return describe(await this.#find(id, minutes));
  }

  /** The client names a shape and a tenant. The SQL is what an application has reported. */
  @Get(':id/plan')
  async plan(@Param('id') id: string, @Query(checked(PlanQuery)) { tenant }: Parsed<typeof PlanQuery>): Promise<Plan> {
    const shape = await this.#find(id, ALL_MINUTES);
    return explain(this.host, await this.fleet.get(tenant ?? shape.costliest(1)[0]?.id ?? LONE_TENANT), shape);
  }

  async #find(id: string, minutes: number): Promise<ShapeTotals> {
    const [shape] = await this.#addUp(minutes, (each) => each.id === id);
    if (shape) return shape;
    throw notFound(
      `No statement ${quoted(id)} was sent in the last ${minutes} minutes. Choose one from the list of statements.`,
    );
  }

  async #addUp(minutes: number, isWanted: (shape: { id: string; sql: string }) => boolean): Promise<ShapeTotals[]> {
    const totals = new Map<string, ShapeTotals>();
    for (const shape of (await this.reports.ofLast(minutes)).flatMap(({ shapes }) => shapes.filter(isWanted))) {
      if (!totals.has(shape.id)) totals.set(shape.id, new ShapeTotals(shape.id, shape.sql));
      totals.get(shape.id)!.add(shape);
    }
    return [...totals.values()];
  }
}

function describe(shape: ShapeTotals): StatementShape {
  const { id, sql, latencies, templates } = shape;
  const percentile = (share: number): number => rounded(latencies.percentile(share) ?? 0);
  return {
    id,
    sql,
    count: latencies.count,
    errors: latencies.errors,
    totalMs: rounded(latencies.totalMs),
    p50Ms: percentile(0.5),
    p95Ms: percentile(0.95),
    p99Ms: percentile(0.99),
    maxMs: rounded(latencies.maxMs),
    tenants: shape.costliest(10).map((tenant) => ({ ...tenant, totalMs: rounded(tenant.totalMs) })),
    explainable: Object.keys(templates).length > 0,
  };
}
