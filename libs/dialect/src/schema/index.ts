export { CanonicalForm } from './canonical-form';
export type { Catalog, CatalogReader, CatalogScope, NamesInUse, Relation } from './catalog';
export * from './schema-model';
export { snapshotOf } from './snapshot';
