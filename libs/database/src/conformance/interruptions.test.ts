import { expect } from 'vitest';
import { endless, killSessions, PATIENT, series, sessions } from './test-support/engine-sql';
import { conformanceSuite, type Context, drain, refused } from './test-support/suite';

const conforms = conformanceSuite();
const SERVER = { when: (can: Context['can']) => can.server };
const CANCELS = { when: (can: Context['can']) => can.server && can.builtIn, options: { maxConnections: 1 } };
const sleepers = (context: Context) => expect.poll(() => sessions(context, true), PATIENT);

conforms(
  'a timeout stops the statement, and the next one runs',
  { options: { maxConnections: 1 } },
  async (context) => {
    const { db, can } = context;
    await refused(db.fetchAll(endless(context), [], { timeout: 50 }), 'QUERY_CANCELLED', 'timeout of 50 ms');
    await refused(drain(db.stream(endless(context), [], { timeout: 50 })), 'QUERY_CANCELLED', 'timeout of 50 ms');

    expect(await db.fetchColumn('SELECT 1', [], { timeout: 50_000 })).toBe(1);
    if (can.server && can.builtIn) await sleepers(context).toEqual([]);
    else if (can.server) await killSessions(context);
  },
);

conforms('a signal stops the statement on the server, and keeps the connection', CANCELS, async (context) => {
  const controller = new AbortController();
  const cancelled = refused(
    context.db.fetchAll(endless(context), [], { signal: controller.signal }),
    'QUERY_CANCELLED',
  );
  await sleepers(context).toHaveLength(1);
  const [session] = await sessions(context, true);

  controller.abort('enough');
  expect((await cancelled).cause).toBe('enough');
  expect(await sessions(context, true)).toEqual([]);
  expect(await sessions(context)).toContain(session);
});

conforms('a statement whose signal has fired is not sent', async ({ db, names }) => {
  await refused(db.insert('item', { name: 'a' }, { signal: AbortSignal.abort() }), 'QUERY_CANCELLED');
  await db.transaction(() =>
    refused(db.insert('item', { name: 'a' }, { signal: AbortSignal.abort() }), 'QUERY_CANCELLED'),
  );
  await refused(db.execute('SELECT 1', [], { timeout: 0 }), 'INVALID_QUERY', 'timeout');
  expect(await names()).toEqual([]);
});

conforms(
  'a write that times out behind a lock never happens',
  { when: (can) => can.connections && can.builtIn },
  async ({ db, names }) => {
    await db.insert('item', { name: 'a' });
    const holder = await db.begin();
    await holder.update('item', { amount: 1 }, { id: 1 });

    await refused(db.update('item', { name: 'b' }, { id: 1 }, { timeout: 50 }), 'QUERY_CANCELLED');
    await holder.commit();
    await db.insert('item', { name: 'c' });
    expect(await names()).toEqual(['a', 'c']);
  },
);

conforms('dropped connections are replaced', SERVER, async (context) => {
  const { db } = context;
  await Promise.all([1, 2, 3].map(() => db.fetchAll('SELECT 1')));

  for (const call of [
    () => db.fetchAll('SELECT 1'),
    () => drain(db.stream('SELECT 1')),
    () => db.transaction(() => db.fetchAll('SELECT 1')),
  ]) {
    await killSessions(context);
    expect(await call()).toHaveLength(1);
  }
});

conforms('a write whose connection drops is not sent again', SERVER, async (context) => {
  const cutOff = refused(
    context.db.execute(`BEGIN; INSERT INTO item (amount) VALUES (1); COMMIT; ${endless(context)}`),
    'CONNECTION_FAILED',
    'check whether',
  );
  await sleepers(context).toHaveLength(1);

  await killSessions(context);
  await cutOff;
  expect(await context.names()).toHaveLength(1);
});

conforms('a transaction whose connection drops goes on nowhere else', SERVER, async (context) => {
  const { db } = context;
  const work = db.transaction(async () => {
    await db.insert('item', { name: 'a' });
    await killSessions(context);
    await refused(db.insert('item', { name: 'b' }), 'CONNECTION_FAILED');
    await refused(db.insert('item', { name: 'c' }), 'TRANSACTION_ABORTED');
  });

  await refused(work, 'TRANSACTION_ABORTED');
  expect(await context.names()).toEqual([]);
});

conforms('a stream whose connection drops fails', CANCELS, async (context) => {
  const rows = context.db.stream(series(context, 50_000_000));
  await rows.next();
  await killSessions(context);

  await refused(drain(rows), 'CONNECTION_FAILED');
  expect(await context.db.fetchColumn('SELECT 1')).toBe(1);
});

conforms(
  'close rolls back the transactions that it lists, and refuses what follows',
  { when: (can) => can.connections },
  async (context) => {
    const { db, can } = context;
    const tx = await db.begin();
    await (await tx.begin()).insert('item', { name: 'a' });
    let resume!: () => void;
    let ambient!: Promise<unknown>;
    await new Promise<void>((begun) => {
      ambient = db.transaction(() => (begun(), new Promise<void>((resolve) => (resume = resolve))), { readOnly: true });
    });
    expect(db.openTransactions()).toMatchObject([{ readOnly: false, startedAt: expect.any(Date) }, { readOnly: true }]);
    const queued = can.concurrentWriters
      ? undefined
      : db.execute("INSERT INTO item (name) VALUES ('b')").catch(() => undefined);

    await Promise.all([db.close(), db.close(), queued]);
    resume();
    await refused(ambient, 'TRANSACTION_CLOSED');
    await refused(tx.commit(), 'TRANSACTION_CLOSED');
    await refused(db.fetchAll('SELECT 1'), 'CONNECTION_FAILED', 'closed');
    await refused(db.begin(), 'CONNECTION_FAILED', 'closed');
    expect([db.openTransactions(), await context.names()]).toEqual([[], expect.not.arrayContaining(['a'])]);
    if (can.server) await expect.poll(() => sessions(context), PATIENT).toEqual([]);
  },
);

conforms(
  'close lets a running statement finish, and can be called from inside a transaction',
  { when: (can) => can.connections },
  async ({ db, open, names }) => {
    const running = db.execute("INSERT INTO item (name) VALUES ('a')");
    await db.close();
    expect((await running).affectedRows).toBe(1);

    const other = await open();
    await refused(
      other.transaction(() => other.insert('item', { name: 'b' }).then(() => other.close())),
      'TRANSACTION_CLOSED',
    );
    expect(await names()).toEqual(['a']);
  },
);

conforms('close stops what is still running after acquireTimeout', CANCELS, async (context) => {
  const db = await context.open({ acquireTimeout: 400 });
  await db.fetchAll('SELECT 1');
  const work: Promise<unknown>[] = [];
  // MySQL answers a SLEEP that is cut short with 1, and no error, if that is all that the statement does.
  const sql =
    context.can.engine === 'mysql' ? `${endless(context)} FROM (SELECT 1 UNION SELECT 2) two` : endless(context);
  for (const start of [
    () => db.fetchAll(sql),
    () => drain(db.stream(sql)),
    () => db.transaction(() => db.fetchAll(sql)),
  ]) {
    work.push(
      expect(start()).rejects.toMatchObject({ code: expect.stringMatching(/CONNECTION_FAILED|QUERY_CANCELLED/) }),
    );
    await sleepers(context).toHaveLength(work.length);
  }

  await Promise.all([db.close(), ...work]);
  await sleepers(context).toEqual([]);
});
