import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareQuery, type BareRow } from './bare-driver';
import { type EngineName, servers, uniqueName } from './servers';

export interface ScratchDatabase {
  readonly engine: EngineName;
  /** The database's name, or the file's name inside its folder. */
  readonly name: string;
  readonly url: string;
  /** The URL of the server, or of the folder, that holds it. */
  readonly serverUrl: string;
  /** Runs SQL through the bare driver, on a connection of its own. */
  readonly bare: (sql: string) => Promise<BareRow[]>;
  readonly drop: () => Promise<void>;
}

/** An empty database that nothing else uses. The caller drops it. */
export async function scratchDatabase(engine: EngineName): Promise<ScratchDatabase> {
  const place = engine === 'sqlite' ? await inFolder() : await onServer(engine);
  return { engine, ...place, bare: (sql) => bareQuery(place.url, sql) };
}

type Place = Pick<ScratchDatabase, 'name' | 'url' | 'serverUrl' | 'drop'>;

async function inFolder(): Promise<Place> {
  const folder = await mkdtemp(join(tmpdir(), 'tenon-test-'));
  const name = 'test.db';
  const url = `sqlite:${join(folder, name)}`;
  await bareQuery(url, 'VACUUM');
  return { name, url, serverUrl: `sqlite:${folder}`, drop: () => rm(folder, { recursive: true, force: true }) };
}

async function onServer(engine: 'postgres' | 'mysql'): Promise<Place> {
  const serverUrl = servers[engine];
  if (!serverUrl) throw new Error(`There is no ${engine} server to test against.`);
  const name = uniqueName();
  const [create, drop] =
    engine === 'postgres'
      ? [`CREATE DATABASE ${name} ENCODING 'UTF8' TEMPLATE template0`, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`]
      : [`CREATE DATABASE ${name} CHARACTER SET utf8mb4`, `DROP DATABASE IF EXISTS ${name}`];
  await bareQuery(serverUrl, create);
  const url = Object.assign(new URL(serverUrl), { pathname: name }).href;
  return { name, url, serverUrl, drop: async () => void (await bareQuery(serverUrl, drop)) };
}
