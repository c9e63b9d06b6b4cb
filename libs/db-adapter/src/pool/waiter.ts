import { onCancel } from '../base/cancellation';
import type { Destination } from '../base/destination';
import type { PooledConnection, Purpose } from './pooled';

export interface AcquireRequest {
  readonly route: Destination;
  readonly purpose: Purpose;
  readonly writes: boolean;
  readonly signal?: AbortSignal | undefined;
}

/** A caller that waits for a connection. Its signal can cancel the wait, even while the connection is being opened. */
export class Waiter implements AcquireRequest {
  readonly route: Destination;
  readonly purpose: Purpose;
  readonly writes: boolean;
  readonly outcome: Promise<PooledConnection>;
  #resolve!: (pooled: PooledConnection) => void;
  #reject!: (error: unknown) => void;
  #finished = false;
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #ignoreSignal: (() => void) | undefined;

  constructor(
    { route, purpose, writes, signal }: AcquireRequest,
    private readonly giveUp: (reason: Error) => void,
  ) {
    this.route = route;
    this.purpose = purpose;
    this.writes = writes;
    this.outcome = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.#ignoreSignal = signal && onCancel({ signal }, giveUp);
  }

  /** Asks every `interval` milliseconds whether there is a reason to stop waiting. */
  giveUpAfter(interval: number, findReason: () => Error | undefined): void {
    const check = (): void => {
      const reason = findReason();
      if (reason) this.giveUp(reason);
    };
    this.#timers.push(setInterval(check, interval));
  }

  stopTimers(): void {
    for (const timer of this.#timers) clearInterval(timer);
  }

  /** Returns false if the caller has already given up, and so does not take the connection. */
  resolve(pooled: PooledConnection): boolean {
    this.#resolve(pooled);
    return this.#finish();
  }

  reject(error: unknown): void {
    this.#reject(error);
    this.#finish();
  }

  #finish(): boolean {
    if (this.#finished) return false;
    this.stopTimers();
    this.#ignoreSignal?.();
    return (this.#finished = true);
  }
}
