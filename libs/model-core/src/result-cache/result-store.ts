export interface Lookup {
  /** The stamps that were asked for, as one text. */
  readonly stamp: string;
  readonly entry: Buffer | undefined;
}

/**
 * Keeps results, and the stamps that say whether they still hold. A stamp is a random value under a name: a reader makes
 * it before it asks the database, and a writer removes it. A result counts only while all the stamps that it was read
 * under are there, so neither a slow reader nor an eviction can bring an old one back.
 */
export interface ResultStore {
  /** The most bytes that one entry may have. */
  readonly largest: number;
  /** Makes the stamps that are missing. Gives nothing when the store cannot be relied on. */
  find(location: string, key: string, stamps: readonly string[], lifetimeMs: number): Promise<Lookup | undefined>;
  keep(key: string, entry: Buffer, lifetimeMs: number): Promise<void>;
  /** Never rejects. Gives a promise only if there is something to wait for. */
  drop(location: string, stamps: Iterable<string>): Promise<void> | undefined;
  close(): Promise<void>;
}
