import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { type RollOut, rollOut } from './roll-out';

const PLAN = { canary: undefined, groups: [{ places: ['a', 'b', 'c', 'd'], concurrency: 1 }], maxFailures: 10 };

async function run(plan: Partial<RollOut<string>>, succeeds: (place: string) => boolean = () => true) {
  const log: string[] = [];
  const halt = await rollOut({ ...PLAN, ...plan }, async (place) => {
    log.push(`+${place}`);
    await sleep(1);
    log.push(`-${place}`);
    return succeeds(place);
  });
  return [halt, log.join(' ')];
}

test('the canary goes first and alone, and then each server works at its own concurrency', async () => {
  const groups = [
    { places: ['a', 'b', 'c', 'd'], concurrency: 2 },
    { places: ['x', 'y'], concurrency: 1 },
  ];

  expect(await run({ canary: 'b', groups })).toEqual([undefined, expect.stringMatching(/^\+b -b \+a \+c \+x -/)]);
});

test('nothing more is started after a failed canary, too many failures or an abort', async () => {
  const controller = new AbortController();
  const abort = () => (controller.abort(), true);

  expect(await run({ canary: 'c' }, () => false)).toEqual(['canary', '+c -c']);
  expect(await run({ maxFailures: 2 }, () => false)).toEqual(['failures', '+a -a +b -b']);
  expect(await run({ signal: controller.signal }, abort)).toEqual(['signal', '+a -a']);
});
