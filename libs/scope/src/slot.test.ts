import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { currentContext, detached, Slot } from './slot';

test('a value follows its own call through awaits, and no other call', async () => {
  const slot = new Slot<string>();
  const readAfter = (ms: number) => sleep(ms).then(() => slot.get());

  const found = await Promise.all([slot.run('a', () => readAfter(5)), slot.run('b', () => readAfter(1)), readAfter(2)]);

  expect(found).toEqual(['a', 'b', undefined]);
});

test('an inner value hides the outer one until its call ends, and leaves other slots alone', () => {
  const [slot, other] = [new Slot<string>(), new Slot<string>()];

  slot.run('outer', () =>
    other.run('other', () => {
      expect(slot.run('inner', () => [slot.get(), other.get()])).toEqual(['inner', 'other']);
      expect(slot.run(undefined, () => slot.get())).toBeUndefined();
      expect(slot.get()).toBe('outer');
    }),
  );
});

test('detached work sees no slot', async () => {
  const slot = new Slot<string>();

  expect(await slot.run('a', () => detached(() => sleep(1).then(() => slot.get())))).toBeUndefined();
});

test('the context stays the same until a slot is set', async () => {
  const slot = new Slot<string>();

  await slot.run('a', async () => {
    const context = currentContext();
    await sleep(1);
    expect(currentContext()).toBe(context);
    expect(slot.run('b', currentContext)).not.toBe(context);
  });
});
