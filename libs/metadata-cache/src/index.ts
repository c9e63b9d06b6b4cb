export type { MetadataCacheOptions, MetadataStoreOption } from './cache-options';
export { type CacheEntry, type CacheStats, type Introspect, MetadataCache, type Refreshed } from './metadata-cache';
export { RedisLink, type RedisLinkOptions } from './redis/redis-link';
export type { RedisOptions } from './redis/redis-options';
export type { Subscription } from './redis/subscriptions';
export type { KeyValueObject } from './stores/key-value-store';
export { MetadataStore } from './stores/metadata-store';
