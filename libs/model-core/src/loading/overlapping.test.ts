import { expect, onTestFinished, vi } from 'vitest';
import { ModelSession } from '../session/model-session';
import { agencyTests, ids } from '../test-support/agency';

const eachEngine = agencyTests();

/** Lets the database answer one statement of `read`, and hands over that answer only after `write`. */
async function overtake(read: () => Promise<unknown>, write: () => Promise<unknown>, statement = 1) {
  const { send } = ModelSession.prototype;
  let sent = 0;
  const spy = vi.spyOn(ModelSession.prototype, 'send').mockImplementation(async function (this: ModelSession, ...args) {
    const isHeld = ++sent === statement;
    const reply = await send.apply(this, args);
    if (isHeld) await write();
    return reply;
  });
  onTestFinished(() => spy.mockRestore());
  await read();
  spy.mockRestore();
  expect(sent).toBeGreaterThanOrEqual(statement);
}

eachEngine('a read that a save overtakes does not take the record back', async ({ tasks, lines }) => {
  const task = await tasks.get(1);
  const reads = [() => tasks.find(), () => tasks.get(1), () => tasks.query().all(), () => task.refresh()];
  for (const read of reads) await overtake(read, () => task.assign({ hours: task.hours + 1 }).save());
  expect(task.hours).toBe(7);
  expect(await lines('SELECT hours FROM task WHERE id = 1')).toEqual(['7']);
});

eachEngine('an overtaken read still fills the fields that were not loaded', async ({ tasks }) => {
  const task = await tasks.get(1, { select: ['hours'] });
  await overtake(
    () => tasks.find(),
    () => task.assign({ hours: 9 }).save(),
  );
  expect(task).toMatchObject({ title: 'survey', hours: 9 });
});

eachEngine('an include that a save overtakes keeps the members that were saved', async ({ contractors, skills }) => {
  const ada = await contractors.get(1, { include: { skills: true } });
  const wood = await skills.get(3);
  await overtake(
    () => contractors.get(1, { include: { skills: true } }),
    () => (ada.skills.splice(0, 1, wood), ada.save()),
    2,
  );
  expect(ids(ada.skills)).toEqual([2, 3]);
});
