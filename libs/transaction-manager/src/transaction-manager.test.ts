import { Events, readTarget, Server } from '@tenon/db-adapter';
import { TenonError } from '@tenon/errors';
import { databaseForTest, type EngineName, ENGINES, hasEngine } from '@tenon/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { TransactionManager } from './transaction-manager';

async function open(engine: EngineName, maxConnections = 3) {
  const { url, bare } = await databaseForTest(engine);
  await bare('CREATE TABLE notes (id INTEGER PRIMARY KEY)');
  const server = new Server('default', readTarget({ url, maxConnections }, 'the test'), new Events());
  const manager = new TransactionManager();
  onTestFinished(async () => void (await Promise.all([server.close(), manager.rollBackAll()])));
  const route = server.route();
  await server.reach(route);
  const caller = { route, wrote: false };
  return {
    manager,
    caller,
    route,
    insert: async (id: number) =>
      manager.run(caller, { sql: `INSERT INTO notes VALUES (${id})`, params: [], raw: false, writes: true }),
    committed: async () => (await bare('SELECT id FROM notes ORDER BY id')).map(({ id }) => Number(id)),
  };
}

const fail = () => Promise.reject(new Error('no'));

describe.each(ENGINES.filter((engine) => hasEngine(engine)))('[%s]', (engine) => {
  test('a transaction commits when its function returns, and rolls back when it throws', async () => {
    const { manager, caller, insert, committed } = await open(engine);

    await manager.transaction(caller, async () => {
      await insert(1);
      expect(await committed()).toEqual([]);
    });
    await expect(manager.transaction(caller, () => insert(2).then(fail))).rejects.toThrow('no');

    expect(await committed()).toEqual([1]);
    expect([caller.wrote, manager.list()]).toEqual([true, []]);
  });

  test('a nested transaction that fails loses only its own writes and callbacks', async () => {
    const { manager, caller, route, insert, committed } = await open(engine);
    const calls: string[] = [];

    await manager.transaction(caller, async () => {
      await insert(1);
      manager.afterCommit(route, () => calls.push('outer committed'));
      const nested = manager.transaction(caller, async () => {
        manager.afterCommit(route, () => calls.push('nested committed'));
        manager.afterRollback(route, () => calls.push('undo first'));
        manager.afterRollback(route, () => calls.push('undo second'));
        await insert(2);
        await insert(1);
      });
      await expect(nested).rejects.toMatchObject({ code: 'UNIQUE_VIOLATION' });
      await insert(3);
    });

    expect(await committed()).toEqual([1, 3]);
    expect(calls).toEqual(['undo second', 'undo first', 'outer committed']);
  });

  test('a transaction from begin() takes the calls that join it, and refuses them once it has ended', async () => {
    const { manager, caller, insert, committed } = await open(engine);

    const frame = await manager.begin(caller);
    await manager.join(frame, () => insert(1));
    expect(manager.list()).toHaveLength(1);
    await manager.commit(frame);

    await expect(manager.join(frame, () => insert(2))).rejects.toMatchObject({ code: 'TRANSACTION_CLOSED' });
    expect(await committed()).toEqual([1]);
  });

  test('an implicit transaction begins with its first statement, and is atomic', async () => {
    const { manager, caller, insert, committed } = await open(engine);

    const saving = manager.atomically(caller, async (frame) => {
      expect(frame.begun).toBe(false);
      await insert(1);
      await insert(1);
    });

    await expect(saving).rejects.toMatchObject({ code: 'UNIQUE_VIOLATION' });
    expect(await committed()).toEqual([]);
  });

  test('a check that fails before the commit rolls the transaction back', async () => {
    const { manager, caller, route, insert, committed } = await open(engine);

    const checked = manager.transaction(caller, () => insert(1).then(() => manager.beforeCommit(route, fail)));

    await expect(checked).rejects.toThrow('no');
    expect(await committed()).toEqual([]);
  });

  test('retry runs the function again after a deadlock, and after no other error', async () => {
    const { manager, caller, insert, committed } = await open(engine);
    let tries = 0;
    const work = async () => {
      await insert(++tries);
      if (tries === 1) throw new TenonError('DEADLOCK', 'Chosen as the victim.');
      if (tries === 3) await fail();
    };

    await manager.transaction(caller, work, { retry: true });
    await expect(manager.transaction(caller, work, { retry: true })).rejects.toThrow('no');

    expect([tries, await committed()]).toEqual([3, [2]]);
  });

  test('a call that needs a connection which only its own transaction holds fails at once', async () => {
    const { manager, caller, insert } = await open(engine, 1);

    const waiting = manager.transaction(caller, () =>
      insert(1).then(() => manager.transaction(caller, () => 0, { propagation: 'requiresNew', readOnly: true })),
    );

    await expect(waiting).rejects.toThrow('needs a connection of its own');
  });

  test('rollBackAll ends a transaction that was left open', async () => {
    const { manager, caller, insert, committed } = await open(engine);
    const frame = await manager.begin(caller);
    await manager.join(frame, () => insert(1));

    await manager.rollBackAll();

    expect([frame.state, manager.list(), await committed()]).toEqual(['rolledBack', [], []]);
  });
});
