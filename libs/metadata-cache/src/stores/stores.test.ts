import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { captureWarnings, eventually, openCache } from '../test-support/caches';
import { FakeSchema, gate, snapshotNamed } from '../test-support/fake-schema';

const { introspect } = new FakeSchema();

test('a reset leaves the other files of a folder, and those of another prefix', async () => {
  const files = mkdtempSync(join(tmpdir(), 'tenon-metadata-'));
  onTestFinished(() => rmSync(files, { recursive: true }));
  writeFileSync(join(files, 'tenon-notes.json'), '{}');
  await openCache({ store: { files }, prefix: '../other' }).load('a', introspect);
  const others = readdirSync(files);
  const cache = openCache({ store: { files } });
  await cache.load('a', introspect);
  expect(readdirSync(files)).toHaveLength(5);

  await cache.invalidate();
  expect(readdirSync(files)).toEqual(others);
});

test("a reset leaves the user's keys in a Map", async () => {
  const store = new Map([['tenon:session', 'x']]);
  await openCache({ store }).load('a', introspect);
  await openCache({ store }).invalidate();

  expect([...store.keys()]).toEqual(['tenon:session']);
});

test.each<[string, (text: string) => unknown]>([
  ['cut short', (text) => text.slice(0, -5)],
  ['altered', (text) => text.replace('table_v1', 'table_xx')],
  ['of another version', (text) => text.replace('"format":1', '"format":2')],
  ['from a release that did not read triggers', (text) => text.replace(/,"revision":\d+/, '')],
  ['no text', () => 7],
])('an entry that is %s is a miss', async (_, damage) => {
  const store = new Map();
  await openCache({ store }).load('a', introspect);
  for (const [key, text] of store) store.set(key, damage(text));
  const cache = openCache({ store });

  expect(await cache.load('a', introspect)).toEqual(snapshotNamed('v1'));
  expect(cache.stats()).toMatchObject({ storeHits: 0, misses: 1 });
});

test('an entry that the store fails to delete is not read back, and is deleted later', async () => {
  const warnings = captureWarnings();
  const store = new Map();
  const cache = openCache({ store });
  await cache.load('a', introspect);
  const failing = vi.spyOn(store, 'delete').mockImplementation(() => expect.unreachable());
  await cache.invalidate('a');

  expect((await cache.load('a', new FakeSchema('v2').introspect)).fingerprint).toBe('v2');
  failing.mockRestore();
  await eventually(async () => expect(await openCache({ store }).find('a')).toBeUndefined());
  expect(warnings).toHaveLength(1);
});

test('a store that hangs is asked nothing more', async () => {
  captureWarnings();
  const store = { get: vi.fn(() => gate().opened), set: vi.fn(), delete: vi.fn() };
  const cache = openCache({ store });
  await cache.load('a', introspect);
  store.get.mockClear();

  expect(await cache.load('b', introspect)).toEqual(snapshotNamed('v1'));
  expect(store.get).not.toHaveBeenCalled();
});
