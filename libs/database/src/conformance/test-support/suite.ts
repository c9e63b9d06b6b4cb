import { type BareRow, type EngineName, hasEngine, type ScratchDatabase, scratchDatabase } from '@tenon/testing';
import {
  connect,
  type ConnectionOptions,
  type ConnectionTarget,
  type Database,
  type ErrorCode,
  TenonError,
} from 'tenon-orm';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { type Abilities, TARGETS } from './targets';

export interface Context {
  /** It has an empty table `item (id, name, amount)`, with a generated key and unique names. */
  readonly db: Database;
  readonly can: Abilities;
  readonly scratch: ScratchDatabase;
  /** Another `Database` on the same target. */
  readonly open: (options?: ConnectionOptions) => Promise<Database>;
  /** Goes past Tenon, wherever a second connection can reach the database. */
  readonly bare: (sql: string) => Promise<BareRow[]>;
  /** The names that are committed to `item`, in the order of their keys. */
  readonly names: () => Promise<unknown[]>;
  readonly pick: <T>(choices: Record<EngineName, T>) => T;
}

interface Conditions {
  readonly when?: (can: Abilities) => boolean;
  readonly options?: ConnectionOptions;
}

type Body = (context: Context) => Promise<void>;

const KEY = { postgres: 'serial PRIMARY KEY', mysql: 'int AUTO_INCREMENT PRIMARY KEY', sqlite: 'INTEGER PRIMARY KEY' };

/** Gives the function that declares a test for every target that it applies to. A file's tests share their databases. */
export function conformanceSuite(): (promise: string, ...rest: [Body] | [Conditions, Body]) => void {
  const databases = new Map<string, Promise<ScratchDatabase>>();
  afterAll(() => Promise.all([...databases.values()].map(async (scratch) => (await scratch).drop())));

  return (promise, ...rest) => {
    const [{ when = () => true, options }, body]: [Conditions, Body] = rest.length === 1 ? [{}, rest[0]] : rest;
    for (const { name, can, options: own } of TARGETS.filter(({ can }) => when(can))) {
      test.skipIf(!hasEngine(can.engine))(`${promise} [${name}]`, async () => {
        if (!databases.has(name)) databases.set(name, scratchDatabase(can.engine));
        const scratch = await databases.get(name)!;
        const open = (more?: ConnectionOptions) => opened({ url: scratch.url, ...own(), ...more });
        const db = await open(options);
        await db.execute(`DROP TABLE IF EXISTS other; DROP TABLE IF EXISTS item;
          CREATE TABLE item (id ${KEY[can.engine]}, name varchar(40) UNIQUE, amount int DEFAULT 7)`);
        const bare = can.connections ? scratch.bare : (sql: string) => db.fetchAll(sql);
        const names = async () => (await bare('SELECT name FROM item ORDER BY id')).map((row) => row.name);
        await body({ db, can, scratch, open, bare, names, pick: (choices) => choices[can.engine] });
      });
    }
  };
}

/** A database that is closed when the running test ends. */
export async function opened(target: ConnectionTarget): Promise<Database> {
  const db = await connect(target);
  onTestFinished(() => db.close());
  return db;
}

/** Expects a TenonError, and gives it. */
export async function refused(
  work: Promise<unknown>,
  code: ErrorCode,
  message: string | RegExp = '',
): Promise<TenonError> {
  const error = await work.then(
    () => expect.unreachable(`It succeeded, where ${code} was expected.`),
    (reason: TenonError) => reason,
  );
  expect(error).toBeInstanceOf(TenonError);
  expect(error.code, error.message).toBe(code);
  expect(error.message).toMatch(message);
  return error;
}

export const named = (...names: string[]) => names.map((name) => ({ name }));

export async function drain<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const row of rows) all.push(row);
  return all;
}
