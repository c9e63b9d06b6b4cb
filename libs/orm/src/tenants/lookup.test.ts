import { expect, onTestFinished, test, vi } from 'vitest';
import { failure, fleetOf, ormForTest } from '../test-support/fleet';

async function ormWith(get: (id: string, place: object) => unknown) {
  const { options } = await fleetOf('sqlite');
  const { id: _id, ...place } = options.tenants[0];
  const lookup = vi.fn(async (id: string) => get(id, place));
  const orm = await ormForTest({ servers: options.servers, tenants: lookup });
  const read = (id: string) => orm.withTenant(id, () => orm.db.fetchColumn('SELECT text FROM note'));
  return { orm, lookup, read };
}

function skipAhead(seconds: number) {
  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(Date.now() + seconds * 1000);
}

test('a lookup is asked once for many requests, and again when its answer is old', async () => {
  let status = 'active';
  const { lookup, read } = await ormWith((_id, place) => ({ ...place, status }));

  expect(await Promise.all([read('acme'), read('acme'), read('acme')])).toEqual(['acme', 'acme', 'acme']);
  status = 'suspended';
  expect(await read('acme')).toBe('acme');
  expect(lookup).toHaveBeenCalledTimes(1);

  skipAhead(31);
  await expect(read('acme')).rejects.toMatchObject(failure('TENANT_SUSPENDED'));
});

test('tenants.get asks the lookup anew, and requests follow its answer', async () => {
  let status = 'active';
  const { orm, read } = await ormWith((_id, place) => ({ ...place, status }));
  await read('acme');
  status = 'suspended';

  expect(await orm.tenants.get('acme')).toMatchObject({ id: 'acme', status });
  await expect(read('acme')).rejects.toMatchObject(failure('TENANT_SUSPENDED'));
});

test('unknown ids are remembered briefly, and only so many of them', async () => {
  const { lookup, read } = await ormWith(() => null);
  const timesAsked = async (id: string) => {
    await expect(read(id)).rejects.toMatchObject(failure('UNKNOWN_TENANT'));
    return lookup.mock.calls.filter(([asked]) => asked === id).length;
  };
  skipAhead(0);

  expect([await timesAsked('nobody'), await timesAsked('nobody')]).toEqual([1, 1]);
  skipAhead(3);
  expect(await timesAsked('nobody')).toBe(2);
  for (let at = 0; at < 2000; at++) await read(`stranger-${at}`).catch(() => undefined);
  expect(await timesAsked('nobody')).toBe(3);
});

test("a lookup's failure is passed on, and not remembered", async () => {
  const { lookup, read } = await ormWith((_id, place) => place);
  lookup.mockRejectedValueOnce(new Error('no directory'));

  await expect(read('acme')).rejects.toThrow('no directory');
  expect(await read('acme')).toBe('acme');
});

test('a lookup that ignores case does not let another spelling in', async () => {
  const { read } = await ormWith((_id, place) => ({ ...place, id: 'acme' }));

  await expect(read('ACME')).rejects.toMatchObject(failure('UNKNOWN_TENANT'));
});

test('a lookup may not have two spellings of one id at once', async () => {
  const ids = new Set(['acme', 'ACME']);
  const { read } = await ormWith((id, place) => (ids.has(id) ? place : undefined));

  const outcomes = await Promise.allSettled([read('acme'), read('ACME')]);
  expect(outcomes).toMatchObject([{ value: 'acme' }, { reason: failure('INVALID_CONFIG', /for one/) }]);
  ids.delete('acme');
  expect(await read('ACME')).toBe('acme');
});

test('an id that a lookup makes into a file name cannot leave the folder', async () => {
  const { read } = await ormWith((id, place) => ({ ...place, database: `${id}.db` }));

  for (const id of ['../test', '/test', 'a/../../test', '..\\test', 'file:test']) {
    await expect(read(id)).rejects.toMatchObject(failure('INVALID_CONFIG', /inside its server's folder/));
  }
  expect(await read('test')).toBe('acme');
});

test('what needs a list or a registry says so', async () => {
  const { orm } = await ormWith((_id, place) => place);

  await expect(orm.metadata.warm()).rejects.toMatchObject(failure('UNSUPPORTED', /list\(\)/));
  await expect(orm.tenants.suspend('acme')).rejects.toMatchObject(failure('UNSUPPORTED', /registry/));
});
