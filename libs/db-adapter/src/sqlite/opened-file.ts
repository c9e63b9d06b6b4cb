import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { TenonError } from '@tenon/errors';

/** A file that a connection holds open. The system lets it be written even after it has been deleted. */
export class OpenedFile {
  /** The same for every path that leads to it. */
  realPath = '';
  readonly #path: string;
  #inode: bigint | undefined;

  /** Make it just before opening the file, so that a replacement during the opening is noticed too. */
  constructor(path: string) {
    this.#path = resolve(path);
    this.#inode = inodeOf(this.#path);
  }

  /** Call it once the file is open, which may have created it. */
  opened(): this {
    this.#inode ??= inodeOf(this.#path);
    this.realPath = realpathSync(this.#path);
    return this;
  }

  /** Its path leads to another file, or to none. No other file can get the inode while this one is open. */
  get isReplaced(): boolean {
    const inode = inodeOf(this.#path);
    return inode === undefined || inode !== this.#inode;
  }

  /** Fails if what was just committed has gone into a file that nobody can open any more. */
  checkInPlace(): void {
    if (!this.isReplaced) return;
    throw new TenonError(
      'CONNECTION_FAILED',
      `The file ${this.#path} was deleted or replaced while it was being written, so the write is not in it.`,
    );
  }
}

function inodeOf(path: string): bigint | undefined {
  try {
    return statSync(path, { bigint: true }).ino;
  } catch {
    return undefined;
  }
}
