import type { Fragment } from 'tenon-orm';
import type { Client } from './operation';

/**
 * Runs raw SQL as a careful user would. `isMine` names the tenant only in shared tables without row-level security:
 * everywhere else, keeping tenants apart is Tenon's job.
 */
export function withRawSql<T>({ orm, sql, tenant }: Client, run: (isMine: Fragment) => Promise<T>): Promise<T> {
  if (tenant.placement !== 'shared') return run(sql`1 = 1`);
  return orm.withRawSql(() => run(sql`tenant_id = ${tenant.id}`));
}
