import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { defineFault } from './fault';

// Redis is only a cache, so none of these excuses any error.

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

/** Restarts Redis from a snapshot, which brings back what has been invalidated since. */
export const rewindRedis = defineFault({
  name: 'rewind-redis',
  target: 'redis',
  excuses: [],
  generate: (random) => ({ age: random.integer(200, 1000) }),
  async inject({ redis }, { age }) {
    const client = new Redis(redis.url);
    await client.save().finally(() => client.disconnect());
    await sleep(age);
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
