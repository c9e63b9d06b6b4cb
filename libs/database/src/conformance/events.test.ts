import type { Database, DatabaseEvents } from 'tenon-orm';
import { expect, onTestFinished, vi } from 'vitest';
import { conformanceSuite, drain, named, refused } from './test-support/suite';

const conforms = conformanceSuite();

function record(db: Database, ...names: (keyof DatabaseEvents)[]) {
  const heard: [string, object][] = [];
  for (const name of names) db.on(name, (event) => void heard.push([name, event]));
  return heard;
}

conforms('each statement is announced, and then reported as done or failed', async ({ db }) => {
  await db.insert('item', named('a', 'b'));
  const heard = record(db, 'beforeQuery', 'afterQuery', 'queryError');

  await db.execute('UPDATE item SET amount = ?', [1]);
  await drain(db.stream('SELECT * FROM item'));
  const error = await refused(db.fetchAll('SELECT * FROM nowhere'), 'UNKNOWN_TABLE');

  const update = { sql: expect.stringMatching(/^UPDATE item/), params: [1], tenant: undefined, source: 'application' };
  expect(heard).toMatchObject([
    ['beforeQuery', update],
    ['afterQuery', { ...update, rowCount: 2, elapsedMs: expect.any(Number) }],
    ['beforeQuery', { sql: 'SELECT * FROM item' }],
    ['afterQuery', { rowCount: 2 }],
    ['beforeQuery', {}],
    ['queryError', { error }],
  ]);
  heard.length = 0;
  await db.schema.listTables();
  expect(heard[0]).toMatchObject(['beforeQuery', { source: 'introspection' }]);
});

conforms('a listener can veto a statement, until it is removed', async ({ db, names }) => {
  const insert = () => db.execute("INSERT INTO item (name) VALUES ('a')");
  for (const veto of [() => false, async () => false, (event: { cancel(): void }) => event.cancel()]) {
    const remove = db.on('beforeQuery', veto);
    await refused(insert(), 'QUERY_CANCELLED', 'beforeQuery');
    await refused(drain(db.stream('SELECT 1')), 'QUERY_CANCELLED');
    remove();
  }

  await insert();
  expect(await names()).toEqual(['a']);
  expect(() => db.on('afterquery' as never, () => 1)).toThrow('Did you mean "afterQuery"');
});

conforms('a statement that waits for its listener is still part of its transaction', async ({ db, names }) => {
  db.on('beforeQuery', () => new Promise(setImmediate));
  let sent!: Promise<unknown>;

  await db.transaction(() => void (sent = db.execute("INSERT INTO item (name) VALUES ('a')")));
  await sent;
  expect(await names()).toEqual(['a']);
});

conforms('transactions raise their own events, and savepoints none', async ({ db }) => {
  const heard = record(db, 'beginTransaction', 'commitTransaction', 'rollbackTransaction', 'beforeQuery');

  await db.transaction(() => db.transaction(() => db.fetchAll('SELECT 1')));
  await (await db.begin()).rollback();
  expect(heard.map(([name]) => name)).toEqual([
    'beginTransaction',
    'beforeQuery',
    'commitTransaction',
    'beginTransaction',
    'rollbackTransaction',
  ]);
});

conforms(
  'connections raise events, and their set-up none',
  { when: (can) => can.connections, options: { initCommand: 'SELECT 1' } },
  async ({ db }) => {
    const heard = record(db, 'afterConnect', 'beforeDisconnect', 'beforeQuery');

    await Promise.all([db.begin({ readOnly: true }), db.begin({ readOnly: true })]);
    await db.close();
    expect(heard.map(([name]) => name)).toEqual(['afterConnect', 'beforeDisconnect', 'beforeDisconnect']);
  },
);

conforms('a listener or callback that fails after the fact is a warning, and undoes nothing', async ({ db, names }) => {
  const warning = vi.spyOn(process, 'emitWarning').mockReturnValue();
  onTestFinished(() => warning.mockRestore());
  const remove = db.on('afterQuery', () => Promise.reject(new Error('listener')));

  await db.transaction(async () => {
    await db.execute("INSERT INTO item (name) VALUES ('a')");
    db.afterCommit(() => Promise.reject(new Error('callback')));
  });
  remove();
  expect(warning.mock.calls.map(([error]) => String(error))).toEqual([
    expect.stringMatching(/listener$/),
    expect.stringMatching(/callback$/),
  ]);
  expect(await names()).toEqual(['a']);
});
