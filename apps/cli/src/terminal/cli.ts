import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { invalidConfig, warn } from '@tenon/errors';
import type { Orm, OrmOptions } from '@tenon/orm';
import type { Output } from './output';
import type { StopSignals } from './stop-signals';

/** What every command is given. Whatever it opens here is closed when the command ends, however that comes. */
export class Cli {
  /** Set it to 1 to fail after printing a result. */
  exitCode = 0;
  readonly #closers: (() => Promise<unknown>)[] = [];

  constructor(
    readonly output: Output,
    readonly signals: StopSignals,
    private readonly configFile: () => string | undefined,
  ) {}

  /** The options for a URL given on the command line, or else those of the config file. */
  async options(url?: string): Promise<OrmOptions & { migrations: string }> {
    if (url !== undefined) {
      if (this.configFile() !== undefined) throw invalidConfig('Give either a URL or --config, not both.');
      await checkFileExists(url);
      return { url, migrations: resolve('migrations') };
    }
    const { loadConfig } = await import('@tenon/orm');
    const { folder, options } = await loadConfig(this.configFile());
    return { ...options, migrations: (options as OrmOptions).migrations ?? join(folder, 'migrations') };
  }

  /** The ORM for a URL, for the config file, or for options that the command has made. */
  async orm(source?: string | OrmOptions): Promise<Orm> {
    const { createOrm } = await import('@tenon/orm');
    const orm = await createOrm(typeof source === 'object' ? source : await this.options(source));
    this.onClose(() => orm.close());
    return orm;
  }

  /** The last to be added runs first. */
  onClose(closer: () => Promise<unknown>): void {
    this.#closers.push(closer);
  }

  async close(): Promise<void> {
    for (const closer of this.#closers.splice(0).reverse()) {
      await closer().catch((error: unknown) => warn('Closing failed', error));
    }
  }
}

/** Connecting would create it, and a mistyped path would pass for an empty database. */
async function checkFileExists(url: string): Promise<void> {
  const { readTarget } = await import('@tenon/db-adapter');
  const { adapter, settings } = readTarget(url, 'the URL');
  const { dbname = '' } = settings;
  if (adapter.embedded && dbname !== ':memory:' && !existsSync(dbname)) {
    throw invalidConfig(`There is no file ${resolve(dbname)}. Check the path.`);
  }
}
