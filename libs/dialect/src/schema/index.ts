export { CanonicalForm } from '../snapshot/canonical-form';
export type { Catalog, CatalogReader, CatalogScope, Relation, Surroundings } from '../base/catalog';
export * from './schema-model';
export { snapshotOf } from '../snapshot/snapshot';
export { Ddl, type DdlContext, type DdlPlan } from '../base/ddl';
export type * from '../definitions/definitions';
export { readTable, readView } from '../definitions/read-table';
export type * from './specs';
export { TableEditor } from '../definitions/table-editor';
