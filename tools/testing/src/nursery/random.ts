export interface Random {
  /** A whole number from `least` to `most`, both included. */
  readonly between: (least: number, most: number) => number;
  readonly oneOf: <Item>(items: readonly Item[]) => Item;
  readonly oneIn: (chances: number) => boolean;
}

const MODULUS = 2 ** 31 - 1;

/** A Lehmer generator: one seed gives the same numbers on every machine. */
export function seededRandom(seed: number): Random {
  let state = seed;
  const between = (least: number, most: number): number => {
    state = (state * 48_271) % MODULUS;
    return least + Math.floor((state / MODULUS) * (most - least + 1));
  };
  return {
    between,
    oneOf: (items) => items[between(0, items.length - 1)]!,
    oneIn: (chances) => between(1, chances) === 1,
  };
}
