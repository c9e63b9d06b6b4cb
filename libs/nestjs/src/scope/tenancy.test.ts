import { Orm } from '@tenon/orm';
import { servers, uniqueName } from '@tenon/testing';
import { type Job, Queue, Worker } from 'bullmq';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Tenancy } from '..';
import { Note, notesDatabase, startApp, textsIn, twoTenants } from '../test-support/notes';

test.skipIf(!servers.redis)("BullMQ jobs run for their own tenant, and never for their worker's", async () => {
  const { acme, bolt, options } = await twoTenants();
  const { app } = await startApp(options);
  const orm = app.get(Orm);
  const name = uniqueName();
  const connection = { url: servers.redis };
  const queue = new Queue(name, { connection });
  const processor = app.get(Tenancy).processor(async (job: Job, _token?: string, signal?: AbortSignal) => {
    await orm.repository(Note).insertMany([{ id: 2, text: job.name }]);
    return signal?.aborted;
  });
  const worker = await orm.withTenant('acme', () => new Worker(name, processor, { connection, concurrency: 3 }));
  onTestFinished(async () => {
    await worker.close();
    await queue.obliterate({ force: true });
    await queue.close();
  });

  await queue.addBulk([
    { name: 'named', data: { tenant: 'bolt' } },
    { name: 'nameless', data: {} },
  ]);
  await vi.waitFor(async () => expect(await queue.getJobCountByTypes('completed', 'failed')).toBe(2), 30_000);

  expect(await queue.getCompleted()).toMatchObject([{ name: 'named', returnvalue: false }]);
  expect(await queue.getFailed()).toMatchObject([
    { failedReason: expect.stringMatching(/"nameless" names no tenant/) },
  ]);
  expect([await textsIn(acme), await textsIn(bolt)]).toEqual([['acme'], ['bolt', 'named']]);
});

test("a job shares neither its caller's records nor its transaction", async () => {
  const { options } = await twoTenants();
  const { app } = await startApp(options);
  const [orm, tenancy] = [app.get(Orm), app.get(Tenancy)];
  const notes = orm.repository(Note);

  await orm.withTenant('acme', async () => {
    const mine = await notes.get(1);
    expect(await tenancy.runJob({ tenant: 'acme' }, () => notes.get(1))).not.toBe(mine);
    expect(await orm.db.transaction(() => tenancy.runJob({ tenant: 'acme' }, () => orm.db.inTransaction))).toBe(false);
    await expect(tenancy.runJob({}, () => notes.get(1))).rejects.toMatchObject({ code: 'NO_TENANT' });
  });
  await expect(tenancy.runJob({ tenant: 'nobody' }, () => 1)).rejects.toMatchObject({ code: 'UNKNOWN_TENANT' });
});

test('with one database a job needs no tenant, and may not name one', async () => {
  const { app } = await startApp({ url: (await notesDatabase('only')).url });
  const [notes, tenancy] = [app.get(Orm).repository(Note), app.get(Tenancy)];

  expect(await tenancy.runJob({}, async () => (await notes.get(1)) === (await notes.get(1)))).toBe(true);
  await expect(tenancy.runJob({ tenant: 'acme' }, () => 1)).rejects.toMatchObject({ code: 'UNKNOWN_TENANT' });
});
