import type { CatalogReader } from '../../base/catalog';
import type { Column, Table } from '../../schema/schema-model';
import type { MysqlFlavor } from '../syntax/mysql-flavor';

function mayBeMangled({ type, default: given }: Column, { isMariadb }: MysqlFlavor): boolean {
  if (type === 'binary') return isMariadb ? typeof given === 'string' : given !== null;
  return typeof given === 'string' && given.includes('?');
}

/**
 * Reads from the tables themselves, in one query, the defaults that the catalog may have corrupted. The catalog uses
 * three-byte UTF-8, so it shows `?` for an emoji or an invalid byte. MySQL's catalog also truncates a binary default at
 * its first zero byte.
 */
export async function withExactDefaults(
  tables: readonly Table[],
  read: CatalogReader,
  dialect: MysqlFlavor,
  database: string,
  mayAsk: (table: string, column: string) => boolean,
): Promise<readonly Table[]> {
  const doubtful = tables.flatMap((table) =>
    table.columns
      .filter((column) => mayBeMangled(column, dialect) && mayAsk(table.name, column.name))
      .map((column) => ({ table, column })),
  );
  if (doubtful.length === 0) return tables;
  const selects = doubtful.map(({ table, column }, at) => {
    const name = dialect.quote(column.name);
    const bytes = column.type === 'binary' ? `DEFAULT(${name})` : `CONVERT(DEFAULT(${name}) USING utf8mb4)`;
    const source = dialect.qualifier(database) + dialect.quote(table.name);
    // DEFAULT() needs a row. Both queries produce one without reading any of the table's rows.
    const row = dialect.isMariadb
      ? `SELECT ${name}, COUNT(*) FROM ${source} WHERE FALSE`
      : `SELECT own.${name} FROM (SELECT 1) one LEFT JOIN ${source} own ON FALSE LIMIT 1`;
    return `SELECT ${at} AS position, HEX(${bytes}) AS hex FROM (${row}) t`;
  });
  const exact = new Map<Column, Column>();
  for (const { position, hex } of (await read(selects.join(' UNION ALL '))) as {
    position: number;
    hex: string | null;
  }[]) {
    const { column } = doubtful[position]!;
    if (hex === null) continue;
    const given = column.type === 'binary' ? { expression: `X'${hex}'` } : Buffer.from(hex, 'hex').toString();
    exact.set(column, { ...column, default: given });
  }
  return tables.map((table) => ({ ...table, columns: table.columns.map((column) => exact.get(column) ?? column) }));
}
