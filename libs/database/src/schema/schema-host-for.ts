import type { Caller } from '@tenon/transaction-manager';
import { decodeRows, type Row, shaper } from '../results/row-shapes';
import type { DatabaseHost } from '../statements/database-host';
import { dialectOf, rawStatement, sendRaw } from '../statements/statement-sender';
import type { SchemaHost } from './schema-host';

const AS_THE_CATALOG_HAS_IT = { castOnHydrate: true, columnCase: 'natural' } as const;

export function schemaHostFor(host: DatabaseHost, caller: () => Caller): SchemaHost {
  const { transactions } = host;
  return {
    dialect: async () => dialectOf(caller()),
    namespace: () => caller().route.namespace,
    async read(sql, params = []) {
      const reply = await transactions.run(caller(), {
        sql,
        params,
        raw: true,
        writes: false,
        source: 'introspection',
      });
      const { columns, rows } = decodeRows(reply, caller().route.server.dialect, AS_THE_CATALOG_HAS_IT);
      return rows.map(shaper(columns)) as Row[];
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
