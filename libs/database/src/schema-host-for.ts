import type { Column } from '@tenon/dialect';
import type { Caller } from '@tenon/transaction-manager';
import type { DatabaseHost } from './database-host';
import { decodeRows, type Row, shaper } from './results/row-shapes';
import type { SchemaHost } from './schema/schema-host';
import { dialectOf, rawStatement, sendRaw } from './statements/statement-sender';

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
      host.allowRawSql(caller());
      await sendRaw(host, caller(), rawStatement(sql, [], await dialectOf(caller())));
    },
    inTransaction: () => transactions.transactionFor(caller().route) !== undefined,
    transaction: (fn) => transactions.transaction(caller(), () => fn()),
    onOneConnection: (fn) => transactions.onOneConnection(caller(), fn),
  };
}

export async function readColumns(
  host: DatabaseHost,
  caller: Caller,
  name: string,
): Promise<readonly Column[] | undefined> {
  const reader = schemaHostFor(host, () => caller);
  const { catalog } = await reader.dialect();
  const { tables, views } = await catalog.describe((sql, params) => reader.read(sql, params), {
    namespace: reader.namespace(),
    name,
  });
  return (tables[0] ?? views[0])?.columns;
}
