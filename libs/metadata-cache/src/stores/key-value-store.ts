import { randomUUID } from 'node:crypto';
import { namespaceOf } from '../keys/store-keys';
import { MetadataStore } from './metadata-store';

/** A Map, a Keyv, or anything like them. Each method may return a promise. */
export interface KeyValueObject {
  get(key: string): unknown;
  /** `ttl` is in milliseconds. */
  set(key: string, value: string, ttl?: number): unknown;
  delete(key: string): unknown;
}

const RESET_MARK = 'reset';

/**
 * Such an object may be unable to list its keys (Memcached is), and its `clear` would take the user's keys too. So a
 * reset also changes a mark, and a value counts only while it starts with the current one.
 */
export class KeyValueStore extends MetadataStore {
  readonly #object: KeyValueObject;
  readonly #written = new Set<string>();

  constructor(object: KeyValueObject) {
    super();
    this.#object = object;
  }

  async get(key: string): Promise<string | undefined> {
    const [value, mark] = await Promise.all([this.#text(key), this.#mark(key)]);
    return value?.startsWith(`${mark}{`) ? value.slice(mark.length) : undefined;
  }

  async set(key: string, value: string, lifetime: number): Promise<void> {
    const ttl = Number.isFinite(lifetime) ? Math.ceil(lifetime * 1000) : undefined;
    this.#written.add(key);
    await this.#object.set(key, (await this.#mark(key)) + value, ttl);
  }

  async delete(key: string): Promise<void> {
    await this.#object.delete(key);
    this.#written.delete(key);
  }

  async clear(prefix: string): Promise<void> {
    // A Map lists every key, and so needs no mark.
    const listed = this.#object instanceof Map ? [...(this.#object as Map<unknown, unknown>).keys()] : undefined;
    if (!listed) await this.#object.set(prefix + RESET_MARK, randomUUID());
    for (const key of listed ?? [...this.#written]) {
      if (typeof key === 'string' && namespaceOf(key) === prefix) await this.delete(key);
    }
  }

  async #mark(key: string): Promise<string> {
    return (await this.#text(namespaceOf(key) + RESET_MARK)) ?? '';
  }

  async #text(key: string): Promise<string | undefined> {
    const value = await this.#object.get(key);
    if (Buffer.isBuffer(value)) return value.toString();
    return typeof value === 'string' ? value : undefined;
  }
}
