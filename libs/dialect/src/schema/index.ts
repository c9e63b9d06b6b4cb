export { CanonicalForm } from './canonical-form';
export type { Catalog, CatalogReader, CatalogScope, Surroundings, Relation } from './catalog';
export * from './schema-model';
export { snapshotOf } from './snapshot';
export { Ddl, type DdlContext, type DdlPlan } from './ddl/ddl';
export type * from './definitions/definitions';
export { readTable, readView } from './definitions/read-table';
export type * from './definitions/specs';
export { TableEditor } from './definitions/table-editor';
