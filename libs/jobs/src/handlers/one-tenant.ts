import { TenonError } from '@tenon/errors';
import type { JobDefinition, TenantJobData } from './job-definition';

export interface Warmed {
  readonly fingerprint: string;
  /** The cache held another schema for this tenant. */
  readonly changed: boolean;
}

/** Reads a tenant's schema from its database. If it has changed, every process hears. */
export const warmTenant: JobDefinition<TenantJobData, Warmed> = {
  async run(host, data) {
    if (host.directory && data.tenant === undefined) throw new TenonError('NO_TENANT', 'The job names no tenant.');
    const [tenant] = await host.tenants(data.tenant);
    const { snapshot, changed, previous } = await host.schemas.refresh(tenant!);
    return { fingerprint: snapshot.fingerprint, changed: changed && previous !== undefined };
  },
};

/** The same, on a schedule, whose next round is the only retry that it needs. */
export const checkTenant: JobDefinition<TenantJobData, Warmed> = { ...warmTenant, attempts: 1, background: true };
