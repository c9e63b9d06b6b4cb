export * from './config-file';
export type { Kernel } from './kernel';
export { createOrm, kernelOf, Orm, type ScopeOptions } from './orm';
export type { OrmMetadata } from './orm-metadata';
export type { MetadataOptions, OrmOptions, ServerOptions } from './orm-options';
