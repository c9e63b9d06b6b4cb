export { type Place, placeOf } from './place';
export { foldName, type Placement, readPlacement, type TenantInfo, type TenantStatus } from './placement';
export { Registry } from './registry/registry';
export { Entry, Scope, type ScopeRecording, Scopes } from './scopes';
export { ListSource } from './sources/list-source';
export { LookupSource, type TenantLookup } from './sources/lookup-source';
export type { TenantSource } from './sources/tenant-source';
export { Tenant } from './tenant';
export { checkId, TenantDirectory, unknownTenant } from './tenant-directory';
