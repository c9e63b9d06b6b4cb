export * from './config-file';
export type { Kernel } from './kernel';
export * from './migrations';
export { createOrm, kernelOf, Orm, type ScopeOptions } from './orm';
export type { OrmMetadata } from './orm-metadata';
export type { MetadataOptions, OrmOptions, ServerOptions } from './orm-options';
export type { AddTenantOptions } from './tenants/add-tenant';
export type { OrmTenants, RemoveTenantOptions } from './tenants/orm-tenants';
export type { RowSecurityReport } from './tenants/row-security';
