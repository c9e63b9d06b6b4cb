import type { PlacementKind, TenantStatus, TenantSummary } from '@tenon/admin';

export const TENANT_STATUSES: TenantStatus[] = ['active', 'suspended', 'provisioning'];

export const PLACEMENTS: Record<PlacementKind, string> = {
  database: 'own database',
  schema: 'own schema',
  shared: 'shared tables',
};

export const PLACEMENT_KINDS = Object.keys(PLACEMENTS) as PlacementKind[];

export const locationOf = ({ server, database, schema }: TenantSummary): string =>
  [server, database, schema].filter(Boolean).join(' / ');
