import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type PrivateServer, startRedis } from '@tenon/testing/standalone';
import type { Engine, EngineName } from './engine';
import { startMysqlEngine } from './mysql';
import { startPostgresEngine } from './postgres';
import { sqliteEngine } from './sqlite';
import { Worker } from './worker';

const START_ENGINE: Record<EngineName, (folder: string) => Engine | Promise<Engine>> = {
  postgres: startPostgresEngine,
  mysql: startMysqlEngine,
  sqlite: sqliteEngine,
};

export interface ClusterOptions {
  readonly engine: EngineName;
  readonly workers: number;
  /** The folder from which the workers load `tenon-orm`. */
  readonly tenon: string;
}

/** The servers and processes of a run. They last from round to round, and nothing else uses them. */
export interface Cluster {
  readonly engine: Engine;
  readonly redis: PrivateServer;
  /** These run the programs. */
  readonly workers: readonly Worker[];
  /** This one manages tenants and runs migrations. */
  readonly operator: Worker;
  /** For files that need not outlast the run. */
  readonly folder: string;
}

export async function withCluster<T>(options: ClusterOptions, use: (cluster: Cluster) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'tenon-torture-'));
  const started: { stop(): Promise<void> }[] = [];
  const keep = <Part extends (typeof started)[number]>(part: Part): Part => {
    started.push(part);
    return part;
  };
  try {
    const workers = Array.from({ length: options.workers }, () => keep(new Worker(options.tenon)));
    const operator = keep(new Worker(options.tenon));
    const redis = keep(await startRedis());
    const engine = keep(await START_ENGINE[options.engine](folder));
    return await use({ engine, redis, workers, operator, folder });
  } finally {
    for (const part of started) await part.stop();
    await rm(folder, { recursive: true, force: true });
  }
}
