import { setTimeout as sleep } from 'node:timers/promises';
import type { ErrorCode } from 'tenon-orm';
import { CommandFailed } from './worker-process';

const TRIES = 40;
const TRANSIENT: readonly string[] = [
  'CONNECTION_FAILED',
  'DEADLOCK',
  'LOCK_TIMEOUT',
  'MIGRATION_FAILED',
  'TRANSACTION_ABORTED',
] satisfies ErrorCode[];

/** Repeats a command that traffic or a fault got in the way of, as the person who runs a fleet would. */
export async function persist(command: () => Promise<void>): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await command();
    } catch (error) {
      const isTransient =
        error instanceof CommandFailed && (error.processExited || TRANSIENT.includes(error.failure.code));
      if (!isTransient || tries === TRIES) throw error;
      await sleep(Math.min(50 * tries, 1000));
    }
  }
}
