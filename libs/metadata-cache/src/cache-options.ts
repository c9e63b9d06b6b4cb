import { checkKeys, didYouMean, invalidConfig, isPlainObject, kindOf } from '@tenon/errors';
import { checkPrefix, DEFAULT_PREFIX, type RedisLink } from '@tenon/redis';
import { StoreKeys } from './keys/store-keys';
import { PlainBackend } from './sharing/plain-backend';
import { RedisBackend } from './sharing/redis-backend';
import { SharedCache } from './sharing/shared-cache';
import { FileStore } from './stores/file-store';
import { type KeyValueObject, KeyValueStore } from './stores/key-value-store';
import { MetadataStore } from './stores/metadata-store';

const DEFAULT_LIFETIME = 3600;
const DEFAULT_FOLDER = '.tenon/metadata';

export type MetadataStoreOption = 'memory' | 'redis' | 'files' | { files: string } | KeyValueObject | MetadataStore;

export interface MetadataCacheOptions {
  /** By default Redis when there is one, else memory. */
  store?: MetadataStoreOption | undefined;
  /** Seconds for which a schema is trusted: an hour by default, and it may be `Infinity`. */
  lifetime?: number | undefined;
  /** Starts every key. By default that of the Redis link. */
  prefix?: string | undefined;
  redis?: RedisLink | undefined;
}

/** The memory store has no `shared` level. */
export function resolveOptions(options: MetadataCacheOptions): { lifetime: number; shared?: SharedCache } {
  checkKeys(options, ['store', 'lifetime', 'prefix', 'redis'], 'metadata', 'INVALID_CONFIG');
  const { redis, store = redis ? 'redis' : 'memory', lifetime = DEFAULT_LIFETIME } = options;
  if (typeof lifetime !== 'number' || !(lifetime > 0)) {
    const found = typeof lifetime === 'number' ? lifetime : kindOf(lifetime);
    throw invalidConfig(`metadata.lifetime must be a number of seconds above zero, or Infinity, not ${found}.`);
  }
  const keys = new StoreKeys(checkPrefix(options.prefix ?? redis?.prefix ?? DEFAULT_PREFIX));
  if (store === 'memory') return { lifetime };
  if (store !== 'redis') {
    return { lifetime, shared: new SharedCache(new PlainBackend(plainStore(store), keys, lifetime), keys, lifetime) };
  }
  if (!redis) throw invalidConfig('metadata.store is "redis", but no Redis is set. Add redis: "redis://localhost".');
  return { lifetime, shared: new SharedCache(new RedisBackend(redis, keys, lifetime), keys, lifetime) };
}

function plainStore(store: unknown): MetadataStore {
  if (store === 'files') return new FileStore(DEFAULT_FOLDER);
  if (store instanceof MetadataStore) return store;
  if (isKeyValueObject(store)) return new KeyValueStore(store);
  if (isPlainObject(store) && 'files' in store) {
    checkKeys(store, ['files'], 'metadata.store', 'INVALID_CONFIG');
    if (typeof store.files === 'string' && store.files !== '') return new FileStore(store.files);
    throw invalidConfig('metadata.store.files must be the path of a folder.');
  }
  // A string here may be a URL with a password, so it is not quoted.
  const hint = typeof store === 'string' ? didYouMean(store, ['memory', 'redis', 'files']) : '';
  throw invalidConfig(
    'metadata.store must be "memory", "redis", "files", { files: FOLDER }, an instance of MetadataStore, ' +
      `or an object with get, set and delete.${hint}`,
  );
}

function isKeyValueObject(store: unknown): store is KeyValueObject {
  if (typeof store !== 'object' || store === null) return false;
  return ['get', 'set', 'delete'].every((method) => typeof Reflect.get(store, method) === 'function');
}
