import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../plan/random';
import { defineFault } from './fault';

/** It is taken modulo the number of workers. */
const anyWorker = (random: Random): number => random.integer(0, 11);

export const killWorker = defineFault({
  name: 'kill-worker',
  target: 'workers',
  excuses: [],
  generate: (random) => ({ victim: anyWorker(random) }),
  inject: ({ workers }, { victim }) => workers[victim % workers.length]!.restart(),
});

/** Leaves a migration, or the adding or removing of a tenant, half done. It is then run again. */
export const killOperator = defineFault({
  name: 'kill-operator',
  target: 'workers',
  excuses: [],
  generate: () => ({}),
  inject: ({ operator }) => operator.restart(),
});

/** A frozen worker keeps its locks, and wakes with an old view of tenants, schemas and caches. */
export const freezeWorker = defineFault({
  name: 'freeze-worker',
  target: 'workers',
  excuses: [],
  generate: (random) => ({ victim: anyWorker(random), duration: random.integer(100, 1500) }),
  async inject({ workers }, { victim, duration }) {
    const worker = workers[victim % workers.length]!;
    worker.freeze();
    await sleep(duration);
    worker.thaw();
  },
});
