import { setTimeout as sleep } from 'node:timers/promises';
import { defineFault } from './fault';

// Redis is only a cache, so neither of these excuses any error.

export const killRedis = defineFault({
  name: 'kill-redis',
  target: 'redis',
  excuses: [],
  generate: (random) => ({ duration: random.integer(0, 500) }),
  async inject({ redis }, { duration }) {
    await redis.kill();
    await sleep(duration);
    await redis.restart();
  },
});

/** Some freezes are shorter than the second for which Tenon waits, and some longer. */
export const freezeRedis = defineFault({
  name: 'freeze-redis',
  target: 'redis',
  excuses: [],
  generate: (random) => ({ duration: random.integer(100, 1500) }),
  async inject({ redis }, { duration }) {
    redis.freeze();
    await sleep(duration);
    redis.thaw();
  },
});
