export { checkPrefix, DEFAULT_PREFIX } from './prefix';
export { RedisLink, type RedisLinkOptions } from './redis-link';
export type { RedisOptions } from './redis-options';
export type { Subscription } from './subscriptions';
export { TimedOut, withTimeout } from './with-timeout';
