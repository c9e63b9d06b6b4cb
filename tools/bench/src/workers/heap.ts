import { setImmediate } from 'node:timers/promises';

/** Bytes of heap that survive a collection. */
export async function liveHeap(): Promise<number> {
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    gc!();
  }
  return process.memoryUsage().heapUsed;
}
