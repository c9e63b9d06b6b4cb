import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { digest } from '../keys/digest';
import { namespaceOf } from '../keys/store-keys';
import { MetadataStore } from './metadata-store';

/** One file for each key, in a folder that may hold other things. */
export class FileStore extends MetadataStore {
  readonly #folder: string;

  constructor(folder: string) {
    super();
    this.#folder = resolve(folder);
  }

  get(key: string): Promise<string | undefined> {
    return readFile(this.#path(key), 'utf8').catch(ignoreMissing);
  }

  async set(key: string, value: string): Promise<void> {
    await mkdir(this.#folder, { recursive: true });
    // Renamed into place, so that no reader sees half a file.
    const draft = `${this.#path(key)}.${randomUUID()}`;
    try {
      await writeFile(draft, value);
      await rename(draft, this.#path(key)).catch(ignoreMissing);
    } finally {
      await rm(draft, { force: true });
    }
  }

  delete(key: string): Promise<void> {
    return rm(this.#path(key), { force: true });
  }

  async clear(prefix: string): Promise<void> {
    const names = (await readdir(this.#folder).catch(ignoreMissing)) ?? [];
    const own = stem(prefix);
    for (const name of names) if (name.startsWith(own)) await rm(join(this.#folder, name), { force: true });
  }

  #path(key: string): string {
    const namespace = namespaceOf(key);
    return join(this.#folder, `${stem(namespace)}${key.slice(namespace.length)}.json`);
  }
}

const stem = (namespace: string): string => `tenon-${digest(namespace).slice(0, 12)}-`;

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}
