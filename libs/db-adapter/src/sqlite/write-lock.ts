import { setTimeout as sleep } from 'node:timers/promises';
import type { Database, Statement } from 'better-sqlite3';
import { aborted } from '../base/cancellation';

const LONGEST_PAUSE = 10;

/**
 * Waits for another process's write lock without blocking the thread. SQLite's own wait would stop this process's
 * transactions on other files, and the lock's holder may be waiting for one of them.
 */
export class WriteLock {
  readonly #busyTimeout: Statement<[], bigint>;

  constructor(private readonly database: Database) {
    this.#busyTimeout = database.prepare<[], bigint>('PRAGMA busy_timeout').pluck();
  }

  /** Runs one statement outside a transaction. If SQLite refuses it as busy, it has changed nothing and is repeated. */
  async take<T>(run: () => T, cancelled: () => AbortSignal): Promise<T> {
    const busyTimeout = Number(this.#busyTimeout.get());
    const deadline = performance.now() + busyTimeout;
    for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
      this.database.exec('PRAGMA busy_timeout = 0');
      try {
        return run();
      } catch (error) {
        if (!isBusy(error) || performance.now() >= deadline) throw error;
      } finally {
        this.database.exec(`PRAGMA busy_timeout = ${busyTimeout}`);
      }
      const signal = cancelled();
      await sleep(pause);
      if (signal.aborted) throw aborted(signal);
    }
  }
}

/** Waiting does not cure SQLITE_BUSY_SNAPSHOT. */
const isBusy = (error: unknown): boolean =>
  /^SQLITE_BUSY(?:_RECOVERY)?$/.test(String((error as { code?: unknown }).code));
