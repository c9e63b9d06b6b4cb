import { createHash } from 'node:crypto';

/** A source of random choices that depend on nothing but its seed. */
export class Random {
  readonly #seed: string;
  #draws = 0;

  constructor(...seed: number[]) {
    this.#seed = seed.join('/');
  }

  /** Both ends are included. */
  integer(min: number, max: number): number {
    return min + Math.floor(this.#fraction() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.#fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.integer(0, items.length - 1)]!;
  }

  /** Keeps each item with that probability. */
  subset<T>(items: readonly T[], probability: number): T[] {
    return items.filter(() => this.chance(probability));
  }

  list<T>(min: number, max: number, make: () => T): T[] {
    return Array.from({ length: this.integer(min, max) }, make);
  }

  #fraction(): number {
    return createHash('sha256').update(`${this.#seed}/${this.#draws++}`).digest().readUInt32BE() / 2 ** 32;
  }
}
