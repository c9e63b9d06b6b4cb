import type { Events, Server } from '@tenon/db-adapter';
import { MemoryProfileStore, readProfilingOptions, Recorder, RedisProfileStore, spanTracer } from '@tenon/profiler';
import { RedisLink } from '@tenon/redis';
import type { Scopes } from '@tenon/tenancy';
import type { OrmSettings } from '../options/read-orm-options';
import type { TenantSchemas } from '../schemas/tenant-schemas';

interface ProfilingHost {
  readonly settings: Pick<OrmSettings, 'profiler' | 'tracing' | 'redis' | 'metadata'>;
  readonly events: Events;
  readonly servers: ReadonlyMap<string, Server>;
  readonly schemas: Pick<TenantSchemas, 'cache'>;
  readonly scopes: Scopes;
  onClose(closer: () => Promise<void>): void;
}

/** Starts the tracing and profiling that the options ask for. Returns the recorder if profiling is on. */
export async function startProfiling(host: ProfilingHost): Promise<Recorder | undefined> {
  const { profiler, tracing, redis, metadata } = host.settings;
  const settings = readProfilingOptions(profiler);
  const spans = await spanTracer(tracing);
  if (spans) host.events.addTracer(spans);
  if (!settings) return undefined;

  // A connection of their own, so that no look-up of a schema queues behind a batch of profiles.
  const link = redis ? new RedisLink(redis, { prefix: metadata?.prefix }) : undefined;
  const store = link ? new RedisProfileStore(link) : new MemoryProfileStore();
  const gauges = { servers: [...host.servers.values()], cache: () => host.schemas.cache.stats() };
  const recorder = new Recorder(settings, store, host.scopes, gauges);
  host.events.addTracer(recorder);
  host.scopes.record = ({ id }, name) => recorder.begin('scope', name ?? (id === undefined ? 'run' : 'withTenant'), id);
  host.onClose(() => recorder.close().finally(() => link?.close()));
  return recorder;
}
