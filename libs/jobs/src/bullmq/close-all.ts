import { setTimeout as sleep } from 'node:timers/promises';
import type { RedisLink } from '@tenon/redis';

const ASK_EVERY_MS = 200;

interface Closable {
  close(): Promise<void>;
  disconnect(): Promise<void>;
}

/** Closes queues or workers in good order while Redis answers. BullMQ would wait for ever for one that does not. */
export async function closeAll(redis: RedisLink, parts: readonly Closable[]): Promise<void> {
  const closed = Promise.allSettled(parts.map((part) => part.close()));
  while (!(await Promise.race([closed, sleep(ASK_EVERY_MS)]))) {
    if (await redis.run((client) => client.ping())) continue;
    for (const part of parts) part.disconnect().catch(() => undefined);
    return;
  }
}
