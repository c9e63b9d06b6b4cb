import type { QueryEvent } from '@tenon/db-adapter';
import { Model, Table } from '@tenon/repository';
import type { Placement } from '@tenon/tenancy';
import { type BareRow, databaseForTest, type EngineName, hasEngine, servers, uniqueName } from '@tenon/testing';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createOrm, type Orm } from '..';
import type { OrmOptions } from '../index';

@Table()
export class Note extends Model {
  declare id: number;
  declare text: string;
}

export const notesOf = (owner: string, table = 'note') => `
  CREATE TABLE ${table} (id INTEGER PRIMARY KEY, text VARCHAR(40) NOT NULL);
  INSERT INTO ${table} VALUES (1, '${owner}');`;

export const SHARED_NOTES = `
  CREATE TABLE note (id INTEGER PRIMARY KEY, text VARCHAR(40) NOT NULL, tenant_id VARCHAR(40) NOT NULL);
  INSERT INTO note VALUES (1, 'acme', 'acme'), (2, 'bolt', 'bolt');`;

export async function ormForTest(options: OrmOptions): Promise<Orm> {
  const orm = await createOrm(options);
  onTestFinished(() => orm.close());
  return orm;
}

export interface Fleet {
  readonly options: { servers: Record<string, string>; tenants: Placement[] };
  /** Runs SQL through the bare driver, where `note` is that tenant's table. */
  readonly bare: (id: string, sql: string) => Promise<BareRow[]>;
  readonly textsOf: (id: string) => Promise<unknown[]>;
}

export type Kind = 'database' | 'schema' | 'shared';

/** The tenants `acme` and `bolt`. Each has one note, whose text is its id. */
export async function fleetOf(engine: EngineName, kind: Kind = 'database'): Promise<Fleet> {
  const first = await databaseForTest(engine);
  const second = kind === 'database' ? await databaseForTest(engine) : first;
  const homes = { acme: first, bolt: second };
  const bare: Fleet['bare'] = (id, sql) =>
    homes[id].bare(kind === 'schema' ? `CREATE SCHEMA IF NOT EXISTS ${id}; SET search_path = ${id}; ${sql}` : sql);
  if (kind === 'shared') await first.bare(SHARED_NOTES);
  else for (const id of Object.keys(homes)) await bare(id, notesOf(id));

  const tenants = Object.entries(homes).map(([id, { name, serverUrl }]) => ({
    id,
    server: serverUrl === first.serverUrl ? 'main' : 'other',
    database: name,
    ...(kind === 'schema' && { schema: id }),
    ...(kind === 'shared' && { shared: true }),
  }));
  const textsOf: Fleet['textsOf'] = async (id) => {
    const rows = await bare(
      id,
      `SELECT text FROM note ${kind === 'shared' ? `WHERE tenant_id = '${id}'` : ''} ORDER BY id`,
    );
    return rows.map(({ text }) => text);
  };
  const other = second.serverUrl !== first.serverUrl && { other: second.serverUrl };
  return { options: { servers: { main: first.serverUrl, ...other }, tenants }, bare, textsOf };
}

/** Declares a test for each way in which a tenant can have tables of its own. */
export function eachOwnPlace(promise: string, body: (fleet: Fleet, engine: EngineName) => Promise<void>): void {
  const places = [
    ['postgres', 'database'],
    ['postgres', 'schema'],
    ['mysql', 'database'],
    ['sqlite', 'database'],
  ] as const;
  for (const [engine, kind] of places) {
    test.skipIf(!hasEngine(engine))(`${promise} [${engine} ${kind}]`, async () =>
      body(await fleetOf(engine, kind), engine),
    );
  }
}

/** Every statement that these ORMs send from now on. */
export function statementsOf(...orms: Orm[]): QueryEvent[] {
  const sent: QueryEvent[] = [];
  for (const orm of orms) orm.on('beforeQuery', (event) => void sent.push(event));
  return sent;
}

/** The shared Redis under a prefix whose keys are removed when the test ends. */
export function redisForTest() {
  const prefix = uniqueName();
  onTestFinished(async () => {
    const redis = new Redis(servers.redis!);
    for (const key of await redis.keys(`${prefix}:*`)) await redis.del(key);
    await redis.quit();
  });
  return { redis: servers.redis!, metadata: { prefix } };
}

/** Collects process warnings until the test ends, and keeps them off the screen. */
export function warningsForTest(): string[] {
  const warnings: string[] = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((warning) => void warnings.push(String(warning)));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

export const eventually = <T>(check: () => T | Promise<T>): Promise<T> => vi.waitFor(check, { timeout: 30_000 });

/** For `rejects.toMatchObject`. */
export const failure = (code: string, message: RegExp | string = '') => ({
  code,
  message: expect.stringMatching(message),
});
