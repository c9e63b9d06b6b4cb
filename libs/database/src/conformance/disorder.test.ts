import fc from 'fast-check';
import { TenonError } from 'tenon-orm';
import { expect } from 'vitest';
import { endless, killSessions, series } from './test-support/engine-sql';
import { conformanceSuite } from './test-support/suite';

const conforms = conformanceSuite();
const undo = new Error('undo');

conforms(
  'amid cancels, rollbacks and dropped connections, no acknowledged write is lost and no connection leaks',
  { when: (can) => can.builtIn, options: { maxConnections: 3, acquireTimeout: 50_000, busyTimeout: 50_000 } },
  async (context) => {
    const { db, can } = context;
    const [kept, undone] = [new Set<string>(), new Set<string>()];
    const add = (name: string, timeout?: number) => db.insert('item', { name }, { timeout });
    const addAndUndo = (name: string) => (
      undone.add(name),
      db.transaction(() => add(name).then(() => Promise.reject(undo)))
    );
    const steps: ((name: string) => Promise<unknown>)[] = [
      (name) => add(name).then(() => kept.add(name)),
      (name) => add(name, 1).then(() => kept.add(name)),
      (name) =>
        db
          .transaction(() => Promise.allSettled([addAndUndo(`${name}-`), add(name)]).then(([, own]) => own.status))
          .then((status) => status === 'fulfilled' && kept.add(name)),
      addAndUndo,
      () => db.fetchAll(endless(context), [], { timeout: 2 }),
      async () => {
        for await (const { n } of db.stream(series(context, 5000))) if (n === 2) break;
      },
    ];
    const plan = fc.sample(fc.nat(steps.length - 1), { seed: 3, numRuns: 160 }).entries();
    const work = async () => {
      for (const [at, step] of plan) {
        if (can.server && at % 60 === 59) await killSessions(context);
        await steps[step]!(`n${at}`).catch((error) => error === undo || expect(error).toBeInstanceOf(TenonError));
      }
    };

    await Promise.all(Array.from({ length: 8 }, work));
    const names = new Set((await context.names()) as string[]);
    expect(kept.size).toBeGreaterThan(20);
    expect([[...kept].filter((name) => !names.has(name)), [...undone].filter((name) => names.has(name))]).toEqual([
      [],
      [],
    ]);
    if (can.server) await killSessions(context);
    const all = await Promise.all(Array.from({ length: can.connections ? 3 : 1 }, () => db.begin({ readOnly: true })));
    expect(db.openTransactions()).toHaveLength(all.length);
  },
);
