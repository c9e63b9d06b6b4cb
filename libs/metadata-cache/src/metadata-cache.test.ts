import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Slot } from '@tenon/scope';
import { servers } from '@tenon/testing';
import fc from 'fast-check';
import Keyv from 'keyv';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { MetadataCache, type MetadataCacheOptions, MetadataStore } from './index';
import { openCache, sharedRedis } from './test-support/caches';
import { FakeSchema, snapshotNamed } from './test-support/fake-schema';

class MapStore extends MetadataStore {
  readonly values = new Map<string, string>();
  get = async (key: string) => this.values.get(key);
  set = async (key: string, value: string) => void this.values.set(key, value);
  delete = async (key: string) => void this.values.delete(key);
  async clear(prefix: string) {
    for (const key of this.values.keys()) if (key.startsWith(prefix)) this.values.delete(key);
  }
}

type Opener = (options?: MetadataCacheOptions) => MetadataCache;

const over =
  (store: MetadataCacheOptions['store']): Opener =>
  (options) =>
    openCache({ store, ...options });

const SHARED_STORES: Record<string, () => Opener> = {
  files: () => {
    const files = mkdtempSync(join(tmpdir(), 'tenon-metadata-'));
    onTestFinished(() => rmSync(files, { recursive: true }));
    return over({ files });
  },
  'a Map': () => over(new Map()),
  Keyv: () => over(new Keyv()),
  'a subclass': () => over(new MapStore()),
  ...(servers.redis && { Redis: () => sharedRedis().process }),
};

describe.each(Object.entries({ memory: () => over('memory'), ...SHARED_STORES }))('with %s', (_, setUp) => {
  test('a hundred cold loads read the database once, and later ones not at all', async () => {
    const [cache, schema] = [setUp()(), new FakeSchema()];
    const loaded = await Promise.all(Array.from({ length: 100 }, () => cache.load('a', schema.introspect)));

    expect(new Set([...loaded, cache.peek('a'), await cache.load('a', schema.introspect)]).size).toBe(1);
    expect(schema.reads).toBe(1);
    expect(cache.stats()).toMatchObject({ hits: 2, storeHits: 0, misses: 1, introspections: 1, locations: 1 });
  });

  test('equal schemas are one object, and different ones stand side by side', async () => {
    const cache = setUp()();
    const first = await cache.load('a', new FakeSchema().introspect);

    expect(await cache.load('b', new FakeSchema().introspect)).toBe(first);
    expect(await cache.load('c', new FakeSchema('v2').introspect)).toEqual(snapshotNamed('v2'));
    expect(cache.intern(snapshotNamed('v1'))).toBe(first);
    expect(await cache.snapshotOf('v1')).toBe(first);
  });

  test.each(['a', undefined])('invalidate(%s) holds before its promise settles', async (location) => {
    const [cache, schema] = [setUp()(), new FakeSchema()];
    await cache.load('a', schema.introspect);
    await cache.load('b', schema.introspect);
    schema.version = 'v2';
    const invalidated = cache.invalidate(location);

    expect(cache.peek('a')).toBeUndefined();
    expect(cache.peek('b')?.fingerprint).toBe(location && 'v1');
    expect((await cache.load('a', schema.introspect)).fingerprint).toBe('v2');
    await invalidated;
    expect(await cache.entries(['a'])).toEqual([{ fingerprint: 'v2', storedAt: expect.any(Date) }]);
  });

  test.each(['invalidate', 'refresh'] as const)('a slow reader cannot undo a later %s', async (action) => {
    const [cache, schema] = [setUp()(), new FakeSchema()];
    const slow = schema.slowly();
    const early = cache.load('a', slow.introspect);
    await slow.begun;
    schema.version = 'v2';
    await cache[action]('a', schema.introspect);
    await cache.load('a', schema.introspect);
    slow.finish();
    await early;

    expect(cache.peek('a')?.fingerprint).toBe('v2');
    expect(await cache.entries(['a'])).toMatchObject([{ fingerprint: 'v2' }]);
  });

  test('refresh says whether the schema changed', async () => {
    const [cache, schema] = [setUp()(), new FakeSchema()];
    expect(await cache.refresh('a', schema.introspect)).toMatchObject({ changed: true, previous: undefined });
    expect(await cache.refresh('a', schema.introspect)).toMatchObject({ changed: false, previous: 'v1' });
    schema.version = 'v2';
    expect(await cache.refresh('a', schema.introspect)).toMatchObject({ changed: true, previous: 'v1' });
    expect(cache.peek('a')?.fingerprint).toBe('v2');
  });

  test('refreshes asked for during another share one fresh read', async () => {
    const [cache, schema] = [setUp()(), new FakeSchema()];
    const slow = schema.slowly();
    const first = cache.refresh('a', slow.introspect);
    await slow.begun;
    schema.version = 'v2';
    const later = Array.from({ length: 20 }, () => cache.refresh('a', schema.introspect));
    slow.finish();
    await first;

    for (const { snapshot } of await Promise.all(later)) expect(snapshot.fingerprint).toBe('v2');
    expect(schema.reads).toBe(2);
  });

  test('a failed introspection reaches its caller and is not remembered', async () => {
    const cache = setUp()();
    const failing = () => Promise.reject(new Error('down'));

    await expect(cache.load('a', failing)).rejects.toThrow('down');
    await expect(cache.refresh('a', failing)).rejects.toThrow('down');
    expect((await cache.load('a', new FakeSchema().introspect)).fingerprint).toBe('v1');
  });

  test('an entry ends with its lifetime', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const cache = setUp()({ lifetime: 60 });
    await cache.load('a', new FakeSchema().introspect);

    vi.setSystemTime(Date.now() + 59_000);
    expect(cache.peek('a')).toBeDefined();
    vi.setSystemTime(Date.now() + 2000);
    expect(await cache.find('a')).toBeUndefined();
  });

  test('shared work runs outside the scope of whoever asked first', async () => {
    const [cache, tenant, seen] = [setUp()(), new Slot<string>(), [] as unknown[]];
    const introspect = async () => (seen.push(tenant.get()), snapshotNamed('v1'));
    await tenant.run('acme', () => cache.load('a', introspect).then(() => cache.refresh('a', introspect)));

    expect(seen).toEqual([undefined, undefined]);
  });
});

describe.each(Object.entries(SHARED_STORES))('sharing through %s', (_, setUp) => {
  test('a new process needs no database, whatever the location is called', async () => {
    const open = setUp();
    const [first, second] = [open({ lifetime: Infinity }), open({ lifetime: Infinity })];
    const locations = ['../../a', 'acme', 'ACME', '', 'a:b*\n\0', 'x'.repeat(5000)];
    for (const [index, location] of locations.entries()) {
      await first.load(location, new FakeSchema(`v${index}`).introspect);
    }

    for (const [index, location] of locations.entries()) {
      expect(await second.load(location, () => expect.unreachable())).toEqual(snapshotNamed(`v${index}`));
    }
    expect(second.stats()).toMatchObject({ storeHits: locations.length, introspections: 0 });
  });

  test('forget and intern leave the store alone', async () => {
    const open = setUp();
    const cache = open();
    await cache.load('a', new FakeSchema().introspect);
    cache.forget('a');
    cache.intern(snapshotNamed('uncommitted'));

    expect(cache.peek('a')).toBeUndefined();
    expect((await cache.find('a'))?.fingerprint).toBe('v1');
    expect(await open().snapshotOf('uncommitted')).toBeUndefined();
  });

  test('a reset removes what other processes stored', async () => {
    const open = setUp();
    await open().load('a', new FakeSchema().introspect);
    await open().invalidate();

    expect(await open().entries(['a'])).toEqual([undefined]);
    expect(await open().snapshotOf('v1')).toBeUndefined();
  });
});

test('however a store orders its calls, no load gives a schema from before the last invalidation', async () => {
  const steps = fc.array(fc.constantFrom('load', 'find', 'forget', 'refresh', 'one', 'all'), { minLength: 8 });
  const property = fc.asyncProperty(fc.scheduler(), steps, async (scheduler, actions) => {
    const store = new MapStore();
    const later = <T>(fn: () => Promise<T>) => scheduler.schedule(Promise.resolve()).then(fn);
    const cache = new MetadataCache({
      store: {
        get: (key) => later(() => store.get(key)).then((value) => later(async () => value)),
        set: (key: string, value: string) => later(() => store.set(key, value)),
        delete: (key) => later(() => store.delete(key)),
      },
    });
    let [version, promised] = [0, 0];
    const introspect = () => scheduler.schedule(Promise.resolve(snapshotNamed(String(version))));
    const act = async (action: string) => {
      const least = promised;
      if (action === 'forget') return cache.forget('a');
      if (action === 'load' || action === 'find') {
        const snapshot = await cache[action]('a', introspect);
        return expect(Number(snapshot?.fingerprint ?? least)).toBeGreaterThanOrEqual(least);
      }
      const current = ++version;
      const done =
        action === 'refresh' ? await cache.refresh('a', introspect) : cache.invalidate({ one: 'a' }[action as 'one']);
      promised = Math.max(promised, current);
      await done;
    };
    await scheduler.waitFor(Promise.all(actions.map((action) => later(() => act(action)))));
    await scheduler.waitFor(act('forget').then(() => act('load')));
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

test.each([
  [{ lifetme: 5 }, /Did you mean "lifetime"/],
  [{ lifetime: 0 }, /above zero/],
  [{ lifetime: '60' }, /not a string/],
  [{ prefix: '' }, /prefix/],
  [{ store: 'file' }, /Did you mean "files"/],
  [{ store: 'redis' }, /no Redis is set/],
  [{ store: { files: 1 } }, /path of a folder/],
  [{ store: { get() {} } }, /get, set and delete/],
])('%j is refused', (options, message) => {
  expect(() => new MetadataCache(options as never)).toThrow(
    expect.objectContaining({ code: 'INVALID_CONFIG', message: expect.stringMatching(message) }),
  );
});
