import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';

const ASK_EVERY_MS = 1000;
const PATIENCE_MS = 1000;

/**
 * Finds out whether a source has changed, with one question a second however many tenants are in use, and none while
 * no tenant is. Once the source has failed or been late, nobody waits for it until it has answered again.
 */
export class SourceWatch {
  isDown = false;
  #revision: number | undefined;
  #nextAt = 0;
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
    if (!this.#asking) {
      this.#asking = detached(() => this.#ask());
      this.#waiting = this.answerOr(this.#asking, undefined);
    }
    if (!this.isDown) await this.#waiting;
  }

  /** Gives `fallback` if the source fails or is late. */
  answerOr<T>(answer: Promise<T>, fallback: T): Promise<T> {
    return new Promise((resolve) => {
      const giveUp = (reason: unknown): void => {
        this.#markDown(reason);
        resolve(fallback);
      };
      const late = setTimeout(giveUp, PATIENCE_MS, `no answer in ${PATIENCE_MS} ms`);
      void answer.then(resolve, giveUp).finally(() => clearTimeout(late));
    });
  }

  async #ask(): Promise<void> {
    try {
      const revision = await this.revision();
      if (revision !== this.#revision) this.onChange();
      this.#revision = revision;
      this.isDown = false;
    } finally {
      this.#nextAt = Date.now() + ASK_EVERY_MS;
      this.#asking = undefined;
    }
  }

  #markDown(reason: unknown): void {
    if (!this.isDown) warn('Serving the tenants that are known until the registry answers', reason);
    this.isDown = true;
  }
}
