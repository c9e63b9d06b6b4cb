import { codecFor, dataTypeOf, type ReadingOptions, type Reply, type Statement } from '@tenon/db-adapter';
import { type Dialect, effectsOf, isPlainRead, type Parameter } from '@tenon/dialect';
import type { Caller } from '@tenon/transaction-manager';
import type { DatabaseHost } from './database-host';

export interface ExecuteResult {
  affectedRows: number;
  /** The generated key of the row inserted last, where the engine tells. */
  lastInsertId: number | bigint | null;
}

/** The dialect, after the handshake has told it the server's version. */
export async function dialectOf({ route }: Caller): Promise<Dialect> {
  if (!route.server.isReady) await route.server.handshake(route);
  return route.server.dialect;
}

export function rawStatement(
  sql: string,
  params: readonly Parameter[],
  { lexicon }: Dialect,
  { primary, timeout, signal }: ReadingOptions = {},
): Statement {
  return {
    sql,
    params,
    raw: true,
    writes: !isPlainRead(sql, lexicon),
    effects: effectsOf(sql, lexicon),
    primary,
    timeout,
    signal,
  };
}

/** These count as `writes` if they lock or call a function, but are not how rows get changed. */
const LEAVES_ROWS = /^[\s(]*(?:SELECT|SHOW|PRAGMA)\b[^;]*(?:;\s*)?$/i;

/** Runs raw SQL, and tells the caches if it may have changed rows or the schema. */
export function sendRaw(host: DatabaseHost, caller: Caller, statement: Statement): Promise<Reply> {
  const sending = send(host, caller, statement);
  return host.watchWrite && statement.writes && !LEAVES_ROWS.test(statement.sql)
    ? host.watchWrite(caller, sending)
    : sending;
}

async function send(host: DatabaseHost, caller: Caller, statement: Statement): Promise<Reply> {
  const { transactions } = host;
  if (!statement.effects?.changesSchema) return transactions.run(caller, statement);

  const { route } = caller;
  const announce = (): Promise<void> | void => {
    route.server.schemaVersion++;
    return host.schemaChanged(route);
  };
  const transaction = transactions.transactionFor(route);
  // A script that fails may have got part of the way.
  if (!transaction) return transactions.run(caller, statement).finally(announce);

  const reply = await transactions.run(caller, statement);
  route.server.schemaVersion++;
  transactions.afterRollback(route, () => void route.server.schemaVersion++);
  if (transaction.schemaEdits++ === 0) transaction.onCommit.unshift(announce);
  return reply;
}

/** PostgreSQL reports a generated key only through `INSERT ... RETURNING key`, which the other engines also accept. */
export function outcomeOf(
  { route }: Caller,
  { sql }: Statement,
  { affectedRows, lastInsertId, columns, rows }: Reply,
): ExecuteResult {
  const [key] = columns;
  const returned = key && dataTypeOf(key).isInteger && /^\s*INSERT\b/i.test(sql) ? rows.at(-1)?.[0] : undefined;
  if (returned === undefined || returned === null) return { affectedRows, lastInsertId };
  return { affectedRows, lastInsertId: codecFor(key!, route.server.dialect).decode(returned) as number | bigint };
}
