import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareQuery, obtainServer, SHARED_SERVERS } from '@tenon/testing/standalone';
import type { Engine } from '../contenders/contender';
import { FULL, type Sizes, SMOKE } from '../shop/data';
import type { Witness } from '../shop/workloads';
import { compileWorkers } from './compile-workers';
import type { Options } from './options';
import { Worker } from './worker';

export interface Database extends Witness {
  readonly name: string;
  readonly url: string;
}

type Undo = () => Promise<unknown>;

export const uniqueName = (): string => `tenon_bench_${randomBytes(6).toString('hex')}`;

/** One run: its options, and the servers, databases and processes that it must leave as it found them. */
export class Bench {
  readonly sizes: Sizes;
  readonly #compiled = compileWorkers();
  readonly #servers = new Map<string, string>();
  readonly #afterRun: Undo[] = [() => rm(this.#compiled, { recursive: true, force: true })];
  readonly #afterSuite: Undo[] = [];
  readonly #interruption = new AbortController();

  constructor(readonly options: Options) {
    this.sizes = options.smoke ? SMOKE : FULL;
  }

  /** The first in a real run, and the second in a smoke run. */
  size<T>(full: T, smoke: T): T {
    return this.options.smoke ? smoke : full;
  }

  /** The URL of the server that the tests would use. */
  async server(kind: 'postgres' | 'mysql' | 'redis'): Promise<string> {
    if (!this.#servers.has(kind)) {
      const wanted = SHARED_SERVERS.find(({ variable }) => variable.endsWith(kind.toUpperCase()))!;
      const obtained = await obtainServer(wanted, process.env);
      if (!obtained)
        throw new Error(`There is no ${wanted.name}. Install ${wanted.debianPackage}, or set ${wanted.variable}.`);
      if (obtained.stop) this.#afterRun.push(obtained.stop);
      this.#servers.set(kind, obtained.url);
    }
    return this.#servers.get(kind)!;
  }

  async folder(): Promise<string> {
    const folder = await mkdtemp(join(tmpdir(), 'tenon-bench-'));
    this.defer(() => rm(folder, { recursive: true, force: true }));
    return folder;
  }

  /** A new database, on which the scripts have run. */
  async database(engine: Engine, scripts: readonly string[]): Promise<Database> {
    const name = uniqueName();
    const url = await this.#create(engine, name);
    for (const script of scripts) await bareQuery(url, script);
    return { engine, name, url, query: (sql) => bareQuery(url, sql) };
  }

  async #create(engine: Engine, name: string): Promise<string> {
    if (engine === 'sqlite') {
      const url = `sqlite:${join(await this.folder(), name)}`;
      await bareQuery(url, 'PRAGMA journal_mode = WAL');
      return url;
    }
    const server = await this.server(engine);
    this.defer(() =>
      bareQuery(server, `DROP DATABASE IF EXISTS ${name} ${engine === 'postgres' ? 'WITH (FORCE)' : ''}`),
    );
    await bareQuery(server, `CREATE DATABASE ${name}`);
    // Waiting for the disk would hide what the libraries cost.
    if (engine === 'postgres') await bareQuery(server, `ALTER DATABASE ${name} SET synchronous_commit = off`);
    return Object.assign(new URL(server), { pathname: name }).href;
  }

  worker<Module>(module: string, label?: string): Worker<Module> {
    this.#interruption.signal.throwIfAborted();
    const worker = new Worker<Module>(this.#compiled, module, this.#interruption.signal, label);
    this.defer(() => worker.stop());
    return worker;
  }

  /** Runs at the next `tidy`, before all that was deferred earlier. */
  defer(undo: Undo): void {
    this.#afterSuite.push(undo);
  }

  /** Ends the workers, which fails the suite that waits for them. */
  interrupt(): void {
    this.#interruption.abort();
  }

  async tidy(): Promise<void> {
    await unwind(this.#afterSuite);
  }

  async close(): Promise<void> {
    await this.tidy();
    await unwind(this.#afterRun);
  }
}

async function unwind(stack: Undo[]): Promise<void> {
  for (let undo = stack.pop(); undo; undo = stack.pop()) {
    await undo().catch((error: unknown) => console.error('Something was left behind:', error));
  }
}
