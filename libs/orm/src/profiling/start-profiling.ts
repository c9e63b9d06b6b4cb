import { MemoryProfileStore, readProfilingOptions, Recorder, RedisProfileStore, spanTracer } from '@tenon/profiler';
import { RedisLink } from '@tenon/redis';
import type { Kernel } from '../kernel';

/** Has profiles and spans made, as far as the options ask for them. */
export async function startProfiling(kernel: Kernel): Promise<void> {
  const { profiler, tracing, redis, metadata } = kernel.settings;
  const settings = readProfilingOptions(profiler);
  const spans = await spanTracer(tracing);
  if (spans) kernel.events.addTracer(spans);
  if (!settings) return;

  // A connection of their own, so that no look-up of a schema queues behind a batch of profiles.
  const link = redis ? new RedisLink(redis, { prefix: metadata?.prefix }) : undefined;
  const store = link ? new RedisProfileStore(link) : new MemoryProfileStore();
  const gauges = { servers: [...kernel.servers.values()], cache: () => kernel.schemas.cache.stats() };
  const recorder = (kernel.recorder = new Recorder(settings, store, kernel.scopes, gauges));
  kernel.events.addTracer(recorder);
  kernel.scopes.record = ({ id }, name) =>
    recorder.begin('scope', name ?? (id === undefined ? 'run' : 'withTenant'), id);
  kernel.onClose(() => recorder.close().finally(() => link?.close()));
}
