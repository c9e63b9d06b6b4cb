import { setTimeout as sleep } from 'node:timers/promises';
import { TenonError } from '@tenon/errors';
import type { Caller } from '@tenon/transaction-manager';
import { decodeRows, type Row, shaper } from '../results/row-shapes';
import type { DatabaseHost } from '../statements/database-host';
import { dialectOf, rawStatement, sendRaw } from '../statements/statement-sender';
import type { SchemaHost } from './schema-host';

const AS_THE_CATALOG_HAS_IT = { castOnHydrate: true, columnCase: 'natural' } as const;

/** How long a catalog query that left out a table is repeated. The DDL may be waiting for this very transaction. */
const ALTER_WAIT_MS = 5000;
const ALTER_POLL_MS = 50;

export function schemaHostFor(host: DatabaseHost, caller: () => Caller): SchemaHost {
  const { transactions } = host;
  const readOnce: SchemaHost['read'] = async (sql, params = []) => {
    const reply = await transactions.run(caller(), { sql, params, raw: true, writes: false, source: 'introspection' });
    const { columns, rows } = decodeRows(reply, caller().route.server.dialect, AS_THE_CATALOG_HAS_IT);
    return rows.map(shaper(columns)) as Row[];
  };
  return {
    dialect: async () => dialectOf(caller()),
    namespace: () => caller().route.namespace,
    async read(sql, params) {
      const { route } = caller();
      for (const giveUpAt = Date.now() + ALTER_WAIT_MS; ; await sleep(ALTER_POLL_MS)) {
        const rows = await readOnce(sql, params);
        if (!transactions.transactionFor(route) || !(await route.server.dialect.catalog.skippedTable?.(readOnce)))
          return rows;
        if (Date.now() < giveUpAt) continue;
        throw new TenonError(
          'LOCK_TIMEOUT',
          'The schema cannot be read in this transaction while one of its tables is being altered. Run the transaction again.',
        );
      }
    },
    async execute(sql) {
      await host.allowRawSql(caller());
      await sendRaw(host, caller(), rawStatement(sql, [], await dialectOf(caller())));
    },
    inTransaction: () => transactions.transactionFor(caller().route) !== undefined,
    transaction: (fn) => transactions.transaction(caller(), () => fn()),
    onOneConnection: (fn) => transactions.onOneConnection(caller(), fn),
  };
}
