/**
 * A place to keep metadata between processes. Keys and values are strings. The cache checks what it reads, and goes to
 * the database when a method throws or is late.
 */
export abstract class MetadataStore {
  abstract get(key: string): Promise<string | null | undefined>;

  /** `lifetime` is in seconds, and may be `Infinity`. It only frees space: the cache ignores old entries itself. */
  abstract set(key: string, value: string, lifetime: number): Promise<void>;

  abstract delete(key: string): Promise<void>;

  /** Removes every key that starts with `prefix`, and no other. */
  abstract clear(prefix: string): Promise<void>;

  /** Override it where many keys can be read in one round trip. */
  getMany(keys: readonly string[]): Promise<(string | null | undefined)[]> {
    return Promise.all(keys.map((key) => this.get(key)));
  }
}
