export interface Lookup {
  /** The stamps that were asked for, as one text. */
  readonly stamp: string;
  readonly entry: Buffer | undefined;
}

/**
 * Stores results, and the stamps that say whether they are still valid. A stamp is a version token for a table: a reader
 * creates it before it asks the database, and a writer deletes it. A result is valid only while every stamp that it was
 * read under is unchanged, so neither a slow reader nor an eviction can bring an old result back.
 */
export interface ResultStore {
  /** The most bytes that one entry may have. */
  readonly largest: number;
  /** Makes the stamps that are missing. Gives `undefined` when the store is down or has missed an invalidation. */
  find(location: string, key: string, stamps: readonly string[], lifetimeMs: number): Promise<Lookup | undefined>;
  put(key: string, entry: Buffer, lifetimeMs: number): Promise<void>;
  /** Never rejects. Gives a promise only if there is something to wait for. */
  drop(location: string, stamps: Iterable<string>): Promise<void> | undefined;
  close(): Promise<void>;
}
