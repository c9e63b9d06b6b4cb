import { expect, test } from 'vitest';
import { skipLines } from './missing';
import type { PrivateServer } from './private-server';
import { obtainServer, type SharedServer } from './shared-servers';

const answeringAt = (...urls: string[]): SharedServer => ({
  name: 'Example',
  variable: 'SERVER',
  usualUrl: 'usual',
  debianPackage: 'example',
  greet: (url) => (urls.includes(url) ? Promise.resolve() : Promise.reject(new Error('refused'))),
  start: () => Promise.resolve({ url: 'throwaway' } as PrivateServer),
});

test('tests use the named server, else the usual one, else a throwaway, else none', async () => {
  expect(await obtainServer(answeringAt('named', 'usual'), { SERVER: 'named' })).toEqual({ url: 'named' });
  expect(await obtainServer(answeringAt('usual'), {})).toEqual({ url: 'usual' });
  expect(await obtainServer(answeringAt(), {})).toEqual({ url: 'throwaway' });
  expect(await obtainServer({ ...answeringAt(), start: undefined }, {})).toBeUndefined();
});

test('a named server that is down is never swapped for another', async () => {
  await expect(obtainServer(answeringAt('usual'), { SERVER: 'named' })).rejects.toThrow('SERVER names a server');
});

test('what is missing is a line for a developer and a failure in CI', () => {
  const missing = [{ what: 'Redis', remedy: 'Install it' }];

  expect(skipLines(missing, {})).toEqual(['Skipping the tests that need Redis. Install it.']);
  expect(() => skipLines(missing, { CI: 'true' })).toThrow('Tests need Redis. Install it.');
  expect(skipLines([], { CI: 'true' })).toEqual([]);
});
