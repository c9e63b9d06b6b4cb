import type { Reply } from '@tenon/db-adapter';
import { hasCode } from '@tenon/errors';
import type { Caller } from '@tenon/transaction-manager';
import type { DatabaseHost } from '../statements/database-host';
import type { WriteOptions } from '../statements/statement-options';
import { type ExecuteResult, outcomeOf, rawStatement, sendRaw } from '../statements/statement-sender';
import { ColumnCache, type Columns } from './column-cache';
import { ColumnValues } from './column-values';
import { TableWriter, type Write } from './table-writer';

/** Looks up the table's columns, calls `build` for the statements, and sends them atomically. */
export async function writeTable(
  host: DatabaseHost,
  caller: Caller,
  table: string,
  options: WriteOptions,
  build: (writer: TableWriter) => Write[],
): Promise<ExecuteResult> {
  const { dialect, settings } = caller.route.server;
  const name = dialect.qualifier(options.schema) + dialect.quote(table);
  const cache = new ColumnCache(host, caller, table, options.schema);
  const plan = (columns: Columns): Write[] =>
    build(new TableWriter(name, new ColumnValues(columns, dialect), dialect, settings.forceCasting));

  let columns = await (options.schema === undefined ? host.columnsOf(caller, table) : cache.get());
  let writes: Write[];
  try {
    writes = plan(columns);
  } catch (error) {
    // Another program may have changed the column's type.
    if (!hasCode(error, 'INVALID_VALUE')) throw error;
    cache.forget();
    writes = plan((columns = await cache.get()));
  }
  // SQLite reports a row id after every insert. For a table that has none, it reports a stale one.
  const hasKey = columns?.some((column) => column.autoIncrement) ?? true;

  const sendAll = async (): Promise<ExecuteResult> => {
    const total: ExecuteResult = { affectedRows: 0, lastInsertId: null };
    for (const { writer, generatedKeys = 0 } of writes) {
      const readsKeyStep = generatedKeys > 1 && !dialect.capabilities.returning;
      const statement = { ...rawStatement(writer.finish(), writer.params, dialect, options), readsKeyStep };
      const reply = await sendRaw(host, caller, statement);
      const { affectedRows, lastInsertId } = outcomeOf(caller, statement, reply);
      total.affectedRows += affectedRows;
      if (hasKey) total.lastInsertId = reply.rows.length > 0 ? lastInsertId : lastKey(caller, reply, generatedKeys);
    }
    return total;
  };
  return (writes.length > 1 ? host.transactions.atomically(caller, sendAll) : sendAll()).catch((error: unknown) => {
    if (hasCode(error, 'UNKNOWN_COLUMN', 'UNKNOWN_TABLE', 'INVALID_VALUE')) cache.forget();
    throw error;
  });
}

/** A server that reports a key step also reports the first key that a statement generated, not the last. */
function lastKey({ route }: Caller, { lastInsertId: told, keyStep }: Reply, generated: number): number | bigint | null {
  const step = keyStep ?? route.server.info?.settings?.auto_increment_increment;
  if (told === null || step === undefined || generated < 2) return told;
  const last = BigInt(told) + BigInt(generated - 1) * BigInt(step);
  return last <= Number.MAX_SAFE_INTEGER ? Number(last) : last;
}
