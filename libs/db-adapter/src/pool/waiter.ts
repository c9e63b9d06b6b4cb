import { onCancel } from '../base/cancellation';
import type { Destination } from '../base/destination';
import type { Pooled, Purpose } from './pooled';

export interface Need {
  readonly route: Destination;
  readonly purpose: Purpose;
  readonly writes: boolean;
  readonly signal?: AbortSignal | undefined;
}

/** A caller who has no connection yet. Its signal counts until it gets one, even while that one is being opened. */
export class Waiter implements Need {
  readonly route: Destination;
  readonly purpose: Purpose;
  readonly writes: boolean;
  readonly outcome: Promise<Pooled>;
  #resolve!: (pooled: Pooled) => void;
  #reject!: (error: unknown) => void;
  #settled = false;
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #ignoreSignal: (() => void) | undefined;

  constructor(
    { route, purpose, writes, signal }: Need,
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

  /** False if the caller has left, and the connection is not taken. */
  resolve(pooled: Pooled): boolean {
    this.#resolve(pooled);
    return this.#settle();
  }

  reject(error: unknown): void {
    this.#reject(error);
    this.#settle();
  }

  #settle(): boolean {
    if (this.#settled) return false;
    this.stopTimers();
    this.#ignoreSignal?.();
    return (this.#settled = true);
  }
}
