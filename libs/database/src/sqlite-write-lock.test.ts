import { setTimeout as sleep } from 'node:timers/promises';
import { databaseForTest } from '@tenon/testing';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { connect, type Database } from '.';

/** A file whose write lock is held as another process would hold it: by a connection that Tenon knows nothing of. */
async function lockedFile(busyTimeout = 20_000) {
  const { url, bare } = await databaseForTest('sqlite');
  const db = await connect({ url, busyTimeout });
  onTestFinished(() => db.close());
  await db.execute('CREATE TABLE note (id INTEGER)');
  const holder = new Sqlite(url.slice('sqlite:'.length)).exec('BEGIN IMMEDIATE');
  onTestFinished(() => void holder.close());
  return { db, release: () => holder.exec('COMMIT'), notes: () => bare('SELECT id FROM note') };
}

const insert = (db: Database, signal?: AbortSignal) => db.execute('INSERT INTO note VALUES (?)', [1], { signal });

test.each([
  ['a statement', insert],
  ['a transaction', (db: Database) => db.transaction(() => insert(db))],
])("%s waits for another process's lock without blocking the thread", async (_, write) => {
  const { db, release, notes } = await lockedFile();

  await Promise.all([write(db), sleep(30).then(release)]);

  expect(await notes()).toEqual([{ id: 1 }]);
});

test('the wait ends after busyTimeout, which reads keep too', async () => {
  const { db } = await lockedFile(40);

  await expect(insert(db)).rejects.toMatchObject({ code: 'LOCK_TIMEOUT' });
  expect(await db.fetchColumn('PRAGMA busy_timeout')).toBe(40);
});

test('a signal ends the wait, and nothing is written later', async () => {
  const { db, release, notes } = await lockedFile();

  await expect(insert(db, AbortSignal.timeout(30))).rejects.toMatchObject({ code: 'QUERY_CANCELLED' });
  release();
  await db.close();

  expect(await notes()).toEqual([]);
});
