/** A map that drops what was used least lately, once it is full. */
export class BoundedCache<Key, Value> {
  readonly #entries = new Map<Key, { value: Value; used: boolean }>();

  constructor(
    private readonly capacity: number,
    private readonly onDrop?: (value: Value) => void,
  ) {}

  get(key: Key): Value | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined) return undefined;
    // A mark costs less than a move to the end of the map, and earns the entry a second round.
    entry.used = true;
    return entry.value;
  }

  set(key: Key, value: Value): Value {
    this.delete(key);
    for (const [oldest, entry] of this.#entries) {
      if (this.#entries.size < this.capacity) break;
      this.#entries.delete(oldest);
      if (entry.used) this.#entries.set(oldest, { value: entry.value, used: false });
      else this.onDrop?.(entry.value);
    }
    this.#entries.set(key, { value, used: false });
    return value;
  }

  delete(key: Key): void {
    const entry = this.#entries.get(key);
    if (entry === undefined) return;
    this.#entries.delete(key);
    this.onDrop?.(entry.value);
  }

  clear(): void {
    for (const key of this.#entries.keys()) this.delete(key);
  }
}
