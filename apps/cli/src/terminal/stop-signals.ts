import { once } from 'node:events';
import { constants } from 'node:os';
import { TenonError } from '@tenon/errors';

/** SIGINT and SIGTERM. The first closes what is open, and the second ends the process at once. */
export class StopSignals {
  /** Rejects at the first signal, unless the command has taken it over. */
  readonly interrupted: Promise<never>;
  /** What a shell expects of a program that the signal ended. */
  exitCode: number | undefined;
  readonly #stop = new AbortController();
  #takenOver = false;

  constructor() {
    this.interrupted = new Promise((_resolve, reject) => {
      for (const name of ['SIGINT', 'SIGTERM'] as const) {
        process.on(name, () => {
          if (this.exitCode !== undefined) process.exit(this.exitCode);
          this.exitCode = 128 + constants.signals[name];
          this.#stop.abort(new TenonError('QUERY_CANCELLED', `Stopped by ${name}.`));
          if (!this.#takenOver) reject(this.#stop.signal.reason as Error);
        });
      }
    });
    this.interrupted.catch(() => undefined);
  }

  /** For a command that winds down by itself: it is left to run until it returns. */
  takeOver(): AbortSignal {
    this.#takenOver = true;
    return this.#stop.signal;
  }

  /** For a command that serves until it is stopped, which is then no failure. */
  async untilStopped(): Promise<void> {
    const signal = this.takeOver();
    const keepAlive = setInterval(() => undefined, 60_000);
    if (!signal.aborted) await once(signal, 'abort');
    clearInterval(keepAlive);
  }
}
