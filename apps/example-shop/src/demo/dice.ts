import { createHash } from 'node:crypto';

/** Random choices that are the same for the same seed. */
export class Dice {
  #rolls = 0;

  constructor(private readonly seed: string) {}

  /** A whole number from `least` to `most`, both included. */
  between(least: number, most: number): number {
    const roll = createHash('sha256').update(`${this.seed} ${this.#rolls++}`).digest().readUInt32BE();
    return least + (roll % (most - least + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)]!;
  }
}
