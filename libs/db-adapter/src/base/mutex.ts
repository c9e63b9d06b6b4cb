import { aborted, onCancel } from './cancellation';

/** A lock that serves its waiters first come, first served. */
export class Mutex {
  #taken = false;
  readonly #waiting = new Set<() => void>();

  get isFree(): boolean {
    return !this.#taken;
  }

  /**
   * Gives a promise only when the caller has to wait.
   * @param giveUp Asked every `interval` milliseconds of the wait; an error from it ends the wait.
   */
  acquire(interval: number, giveUp: () => Error | undefined, signal?: AbortSignal): Promise<void> | undefined {
    if (!this.#taken) {
      this.#taken = true;
      return undefined;
    }
    if (signal?.aborted) return Promise.reject(aborted(signal));
    return new Promise((resolve, reject) => {
      const fail = (error: Error | undefined): void => {
        if (!error) return;
        leave();
        reject(error);
      };
      const timer = setInterval(() => fail(giveUp()), interval);
      const ignoreSignal = signal && onCancel({ signal }, fail);
      const leave = (): void => {
        clearInterval(timer);
        ignoreSignal?.();
        this.#waiting.delete(wake);
      };
      const wake = (): void => {
        leave();
        resolve();
      };
      this.#waiting.add(wake);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#taken = false;
  }
}
