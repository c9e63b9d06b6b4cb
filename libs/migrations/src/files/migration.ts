import type { Dialect } from '@tenon/dialect';
import { invalidMigration } from '../migration-errors';
import { checksumOf } from './checksum';
import type { Direction, FileName } from './file-name';
import { codeScript, type Script, sqlScript } from './script';

export interface MigrationFile {
  readonly file: string;
  readonly text: string;
  /** Runs a file of code, and returns what it exports. */
  readonly load: () => Promise<unknown>;
}

export type NamedFile = MigrationFile & FileName;

/** All the files that have one number. Each is read once, however many tenants take it. */
export class Migration {
  readonly version: string;
  readonly name: string;
  readonly #checksums: ReadonlyMap<NamedFile, string>;
  readonly #modules = new Map<NamedFile, Promise<unknown>>();
  readonly #parsed = new Map<Dialect, Partial<Record<Direction, Script>>>();

  constructor(private readonly files: readonly [NamedFile, ...NamedFile[]]) {
    ({ version: this.version, name: this.name } = files[0]);
    this.#checksums = new Map(files.map((file) => [file, checksumOf(file.text)]));
    for (const [at, file] of files.entries()) {
      const rival = files.slice(0, at).find((other) => other.name !== file.name || overlap(other, file));
      if (rival)
        throw invalidMigration(`${rival.file} and ${file.file} have the same number. Give one of them another.`);
    }
    if (files.every(({ holds }) => holds === 'down')) {
      throw invalidMigration(
        `${files[0].file} undoes a migration that is not there. Add ${this.name}.sql, or remove it.`,
      );
    }
  }

  /** The checksum of the file that this engine applies. */
  checksum(dialect: Dialect): string {
    return this.#checksums.get(this.#fileFor(dialect, 'up') ?? this.#missing(dialect, 'up'))!;
  }

  async script(dialect: Dialect, direction: Direction): Promise<Script> {
    const chosen = this.#fileFor(dialect, direction) ?? this.#missing(dialect, direction);
    const { file, text, holds, load } = chosen;
    if (holds === 'code') {
      if (!this.#modules.has(chosen)) this.#modules.set(chosen, load());
      const exported = await this.#modules.get(chosen)!.catch((error: unknown) => {
        // Load it again next time: the fault may be in a module that it imports, and be fixed without changing this
        // file.
        this.#modules.delete(chosen);
        throw error;
      });
      return codeScript(file, exported, direction) ?? this.#missing(dialect, direction);
    }
    const parsed = this.#parsed.get(dialect) ?? {};
    this.#parsed.set(dialect, parsed);
    return (parsed[direction] ??= sqlScript(file, text, dialect));
  }

  #fileFor(dialect: Dialect, direction: Direction): NamedFile | undefined {
    const fitting = this.files.filter(({ holds }) => holds === direction || holds === 'code');
    return [...dialect.migrations.variants, undefined].flatMap((wanted) =>
      fitting.filter(({ variant }) => variant === wanted),
    )[0];
  }

  #missing({ engine }: Dialect, direction: Direction): never {
    throw invalidMigration(
      direction === 'up'
        ? `${this.name} has no file for ${engine}. Add ${this.name}.${engine}.sql, which may be empty.`
        : `${this.name} cannot be undone. Add ${this.name}.down.sql, or export down(db) from its code.`,
    );
  }
}

const overlap = (a: FileName, b: FileName): boolean =>
  a.variant === b.variant && (a.holds === b.holds || a.holds === 'code' || b.holds === 'code');
