import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';

const ASK_EVERY_MS = 1000;
export const SOURCE_TIMEOUT_MS = 1000;

/**
 * After this long, every process that can reach the source learns of a change before it sends another statement. The
 * margin covers statements already in flight.
 */
export const REVOCATION_MS = ASK_EVERY_MS + 250;

/**
 * Polls a source for changes: once a second however many tenants are in use, and not at all while none is. After the
 * source fails or times out, callers stop waiting for it until it answers again.
 */
export class SourceWatch {
  isDown = false;
  #revision: number | undefined;
  #nextAt = 0;
  // These two are by the monotonic clock, since `remove` relies on them.
  #answerHoldsUntil = -Infinity;
  #failureHoldsUntil = -Infinity;
  #asking: Promise<void> | undefined;
  #waiting: Promise<void> | undefined;

  constructor(
    private readonly revision: () => Promise<number>,
    private readonly onChange: () => void,
  ) {}

  get isDue(): boolean {
    return Date.now() >= this.#nextAt;
  }

  /** Never rejects. */
  async catchUp(): Promise<void> {
    if (!this.isDue) return;
    this.#start();
    if (!this.isDown) await this.#waiting;
  }

  /** The source has answered a question that was sent less than a second ago, or has just been found to be down. */
  get isCurrent(): boolean {
    return performance.now() < (this.isDown ? this.#failureHoldsUntil : this.#answerHoldsUntil);
  }

  /** Like `catchUp`, but it also waits when the last known outage was long ago. Never rejects. */
  async renew(): Promise<void> {
    if (this.isCurrent) return;
    const isLastingOutage = this.isDown && performance.now() < this.#failureHoldsUntil + ASK_EVERY_MS;
    this.#start();
    if (!isLastingOutage) await this.#waiting;
  }

  /** Returns `fallback` if the source fails or is late. */
  answerOr<T>(answer: Promise<T>, fallback: T): Promise<T> {
    return new Promise((resolve) => {
      const giveUp = (reason: unknown): void => {
        this.#markDown(reason);
        resolve(fallback);
      };
      let late: NodeJS.Timeout;
      const wait = (since: number): void => {
        late = setTimeout(() => {
          // The timer fired late, so this process was paused. Give the source its full time again.
          if (performance.now() - since > 1.5 * SOURCE_TIMEOUT_MS) wait(performance.now());
          else giveUp(`no answer in ${SOURCE_TIMEOUT_MS} ms`);
        }, SOURCE_TIMEOUT_MS);
      };
      wait(performance.now());
      void answer.then(resolve, giveUp).finally(() => clearTimeout(late));
    });
  }

  #start(): void {
    if (this.#asking) return;
    this.#asking = detached(() => this.#ask());
    this.#waiting = this.answerOr(this.#asking, undefined);
  }

  async #ask(): Promise<void> {
    const sentAt = performance.now();
    try {
      const revision = await this.revision();
      if (revision !== this.#revision) this.onChange();
      this.#revision = revision;
      this.#answerHoldsUntil = sentAt + ASK_EVERY_MS;
      this.isDown = false;
    } finally {
      this.#nextAt = Date.now() + ASK_EVERY_MS;
      this.#asking = undefined;
    }
  }

  #markDown(reason: unknown): void {
    if (!this.isDown) warn('Serving the tenants that are known until the registry answers', reason);
    this.isDown = true;
    this.#failureHoldsUntil = performance.now() + ASK_EVERY_MS;
  }
}
