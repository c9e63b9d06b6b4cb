import { TenonError } from '@tenon/errors';
import { Mutex } from '../base/mutex';

// SQLite waits for a lock by blocking the thread, which the holder needs in order to finish. So writers in this
// process queue here instead. Like the lock that it mirrors, a gate belongs to the file, whoever opened it.
const gates = new Map<string, Mutex>();

/** Gives a promise only when another connection of this process is writing to the file. */
export function enterGate(file: string, busyTimeout: number, cancelled: () => AbortSignal): Promise<void> | undefined {
  const gate = gates.get(file) ?? new Mutex();
  gates.set(file, gate);
  const message = `SQLite has one writer at a time, and another transaction was still open after ${busyTimeout} ms. End it sooner, or raise busyTimeout.`;
  return gate.acquire(
    busyTimeout,
    () => new TenonError('LOCK_TIMEOUT', message),
    gate.isFree ? undefined : cancelled(),
  );
}

export function leaveGate(file: string): void {
  const gate = gates.get(file);
  gate?.release();
  if (gate?.isFree) gates.delete(file);
}
