import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { eventually, openCache } from '../test-support/caches';
import { FakeSchema } from '../test-support/fake-schema';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function heapUsed(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

test('a location costs less than 400 bytes, its name included', async () => {
  const [cache, { introspect }] = [openCache(), new FakeSchema()];
  const before = heapUsed();
  for (let index = 0; index < 10_000; index++) await cache.load(`db.example.com:5432/shop/tenant_${index}`, introspect);

  expect((heapUsed() - before) / 10_000).toBeLessThan(400);
  expect(cache.stats().locations).toBe(10_000);
});

test('a snapshot is freed with the last location that uses it', async () => {
  const [cache, { introspect }] = [openCache(), new FakeSchema()];
  const snapshot = await cache.load('a', introspect).then((loaded) => new WeakRef(loaded));
  await cache.load('b', introspect);
  cache.forget('a');
  await cache.refresh('b', new FakeSchema('v2').introspect);

  await eventually(() => {
    collectGarbage();
    expect(snapshot.deref() === undefined).toBe(true);
  });
});
