import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';

const ASK_EVERY_MS = 1000;
export const SOURCE_TIMEOUT_MS = 1000;

/**
 * This long after a change, every process that can reach the source knows of it before it sends another statement. The
 * margin is for statements that are on their way.
 */
export const REVOCATION_MS = ASK_EVERY_MS + 250;

/**
 * Finds out whether a source has changed, with one question a second however many tenants are in use, and none while
 * no tenant is. Once the source has failed or been late, nobody waits for it until it has answered again.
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

  /** Like `catchUp`, but an outage that was seen long ago is no reason not to wait. Never rejects. */
  async renew(): Promise<void> {
    if (this.isCurrent) return;
    const isLastingOutage = this.isDown && performance.now() < this.#failureHoldsUntil + ASK_EVERY_MS;
    this.#start();
    if (!isLastingOutage) await this.#waiting;
  }

  /** Gives `fallback` if the source fails or is late. */
  answerOr<T>(answer: Promise<T>, fallback: T): Promise<T> {
    return new Promise((resolve) => {
      const giveUp = (reason: unknown): void => {
        this.#markDown(reason);
        resolve(fallback);
      };
      let late: NodeJS.Timeout;
      const wait = (since: number): void => {
        late = setTimeout(() => {
          // A process that was paused has not given the source its time.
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
