import type { Dialect } from '../../dialect';
import type { CatalogReader } from '../../schema/catalog';
import type { Column, Table } from '../../schema/schema-model';

const mayBeMangled = ({ type, default: given }: Column): boolean =>
  typeof given === 'string' && (type === 'binary' || given.includes('?'));

/**
 * MariaDB's catalog is kept in three-byte UTF-8, and shows `?` for an emoji or a stray byte in a default. This asks the
 * tables themselves about the doubtful ones, all in one query.
 */
export async function withExactDefaults(
  tables: readonly Table[],
  read: CatalogReader,
  dialect: Dialect,
  database: string,
  mayRead: (table: string, column: string) => boolean,
): Promise<readonly Table[]> {
  const doubtful = tables.flatMap((table) =>
    table.columns
      .filter((column) => mayBeMangled(column) && mayRead(table.name, column.name))
      .map((column) => ({ table, column })),
  );
  if (doubtful.length === 0) return tables;
  const selects = doubtful.map(({ table, column }, at) => {
    const name = dialect.quote(column.name);
    const bytes = column.type === 'binary' ? `DEFAULT(${name})` : `CONVERT(DEFAULT(${name}) USING utf8mb4)`;
    const source = dialect.qualifier(database) + dialect.quote(table.name);
    // DEFAULT() needs a row. The aggregate makes one without reading any.
    return `SELECT ${at} AS position, HEX(${bytes}) AS hex FROM (SELECT ${name}, COUNT(*) FROM ${source} WHERE FALSE) t`;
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
