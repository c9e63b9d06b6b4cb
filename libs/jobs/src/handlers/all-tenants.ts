import type { JobDefinition } from './job-definition';

const QUEUED_AT_ONCE = 500;

type FanOut = JobDefinition<Record<string, never>, { readonly queued: number }>;

/** Queues a job for each active tenant, so that each fails, is retried and survives a crash by itself. */
function forEachTenant(name: 'warm-tenant' | 'check-tenant'): FanOut {
  return {
    async run(host, _data, progress, jobs) {
      const active = (await host.tenants()).filter(({ info }) => (info?.status ?? 'active') === 'active');
      // Tenants in shared tables have one schema between them.
      const work = [...new Map(active.map(({ location, id }) => [location, { tenant: id }])).values()];
      for (let done = 0; done < work.length;) {
        done += (await jobs.addAll(name, work.slice(done, done + QUEUED_AT_ONCE))).length;
        progress({ done, total: work.length });
      }
      return { queued: work.length };
    },
  };
}

export const warmAll: FanOut = forEachTenant('warm-tenant');

export const checkAll: FanOut = { ...forEachTenant('check-tenant'), attempts: 1 };
