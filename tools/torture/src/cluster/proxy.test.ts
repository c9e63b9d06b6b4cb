import { bareQuery, databaseForTest, hasEngine } from '@tenon/testing';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { Proxy } from './proxy';

test.skipIf(!hasEngine('postgres')).each([
  ['before', []],
  ['after', [{ id: 1 }]],
] as const)('a cut %s a COMMIT fails the client, and decides whether the row is stored', async (when, rows) => {
  const { url } = await databaseForTest('postgres');
  await bareQuery(url, 'CREATE TABLE note (id INTEGER)');
  const proxy = await Proxy.start(url);
  onTestFinished(() => proxy.stop());
  const client = new pg.Client(Object.assign(new URL(url), { host: proxy.address }).href).on('error', () => {});
  await client.connect();

  const didCut = proxy.cut({ at: /COMMIT/, when }, 60_000);
  await client.query('BEGIN; INSERT INTO note VALUES (1)');
  await expect(client.query('COMMIT')).rejects.toThrow();

  expect(await didCut).toBe(true);
  expect(await bareQuery(url, 'SELECT id FROM note')).toEqual(rows);
});
