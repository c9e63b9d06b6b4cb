const KEPT_A_SECOND = 20;
const SPARE_STACKS_A_SECOND = 20;

/** Decides which ordinary profiles are kept. */
export class Sampler {
  #seen = 0;
  #spareStacks = SPARE_STACKS_A_SECOND;
  #lastRate = 1;

  constructor(private readonly share: number | undefined) {}

  /** As configured, or else as it came out in the latest second that had any work. */
  get rate(): number {
    return this.share ?? this.#lastRate;
  }

  take(): boolean {
    return this.share === undefined ? this.#seen++ < KEPT_A_SECOND : Math.random() < this.share;
  }

  /** Whether a profile that was not sampled may still capture a stack trace, in case it turns out slow. */
  spareStack(): boolean {
    return this.#spareStacks-- > 0;
  }

  nextSecond(): void {
    if (this.#seen > 0) this.#lastRate = Math.min(1, KEPT_A_SECOND / this.#seen);
    this.#seen = 0;
    this.#spareStacks = SPARE_STACKS_A_SECOND;
  }
}
