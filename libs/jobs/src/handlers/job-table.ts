import { didYouMean, invalidQuery, quoted } from '@tenon/errors';
import { checkAll, warmAll } from './all-tenants';
import type { JobDefinition } from './job-definition';
import { migrateTenant } from './migrate-tenant';
import { checkTenant, warmTenant } from './one-tenant';

/** Names and data are stored in Redis, so a job whose data changes shape needs a new name. */
const JOBS = {
  'warm-tenant': warmTenant,
  'warm-all': warmAll,
  'check-tenant': checkTenant,
  'check-all': checkAll,
  'migrate-tenant': migrateTenant,
};

export type JobName = keyof typeof JOBS;
export type JobData<Name extends JobName> = Parameters<(typeof JOBS)[Name]['run']>[1];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]['run']>>;

export function definitionOf(name: string): JobDefinition<unknown, unknown> {
  if (Object.hasOwn(JOBS, name)) return JOBS[name as JobName];
  throw invalidQuery(`This version of Tenon has no job ${quoted(name)}.${didYouMean(name, Object.keys(JOBS))}`);
}
