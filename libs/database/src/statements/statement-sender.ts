import type { Cancellation, Reply, Statement } from '@tenon/db-adapter';
import { type Dialect, effectsOf, isPlainRead, type Parameter } from '@tenon/dialect';
import type { Caller } from '@tenon/transaction-manager';
import type { DatabaseHost } from '../database-host';

/** The dialect, once it has met its server. */
export async function dialectOf({ route }: Caller): Promise<Dialect> {
  if (!route.server.isReady) await route.server.reach(route);
  return route.server.dialect;
}

export function rawStatement(
  sql: string,
  params: readonly Parameter[],
  { lexicon }: Dialect,
  { timeout, signal }: Cancellation = {},
): Statement {
  return {
    sql,
    params,
    raw: true,
    writes: !isPlainRead(sql, lexicon),
    effects: effectsOf(sql, lexicon),
    timeout,
    signal,
  };
}

/** Runs raw SQL, and sees to it that caches learn of what it does to the schema. */
export async function sendRaw(host: DatabaseHost, caller: Caller, statement: Statement): Promise<Reply> {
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
