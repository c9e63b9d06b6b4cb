export type { MetadataCacheOptions, MetadataStoreOption } from './cache-options';
export { type CacheEntry, type CacheStats, type Introspect, MetadataCache, type Refreshed } from './metadata-cache';
export type { KeyValueObject } from './stores/key-value-store';
export { MetadataStore } from './stores/metadata-store';
