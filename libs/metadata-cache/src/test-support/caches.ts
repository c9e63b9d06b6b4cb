import { RedisLink, type RedisLinkOptions } from '@tenon/redis';
import { servers, startRedis, uniqueName } from '@tenon/testing';
import { Redis } from 'ioredis';
import { onTestFinished, vi } from 'vitest';
import { MetadataCache, type MetadataCacheOptions } from '../index';

export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 20_000, interval: 20 });

export function openCache(options?: MetadataCacheOptions): MetadataCache {
  const cache = new MetadataCache(options);
  onTestFinished(() => cache.close());
  return cache;
}

/** Patient by default, so that a busy machine is not taken for an outage. */
export function openLink(url: string, options: RedisLinkOptions = {}): RedisLink {
  const link = new RedisLink(url, { timeout: 20_000, ...options });
  onTestFinished(() => link.close());
  return link;
}

export function bareRedis(url: string): Redis {
  const redis = new Redis(url).on('error', () => {});
  onTestFinished(() => redis.disconnect());
  return redis;
}

/** A prefix on the shared Redis. Each `process()` is a cache with connections of its own. */
export function sharedRedis() {
  const prefix = uniqueName();
  const redis = bareRedis(servers.redis!);
  const keys = () => redis.keys(`${prefix}*`);
  onTestFinished(async () => {
    for (const key of await keys()) await redis.del(key);
  });
  const process = (options?: MetadataCacheOptions) =>
    openCache({ redis: openLink(servers.redis!, { prefix: options?.prefix ?? prefix }), ...options });
  return { prefix, redis, keys, process };
}

export async function privateRedis() {
  const server = await startRedis();
  onTestFinished(() => server.stop());
  return server;
}

/** The warnings emitted from now on, which are kept off the console. */
export function captureWarnings(): Error[] {
  const warnings: Error[] = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((warning) => void warnings.push(warning as Error));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
