import type { Lexicon } from '../text/lexicon';
import { mentionsColumn } from '../text/tokens';
import type { Index, Table } from './schema-model';
import type { TableChange } from './specs';

/** Before each dropped column, adds drops of the keys and checks that use it. PostgreSQL does this by itself. */
export function withDependents(table: Table, changes: readonly TableChange[], lexicon: Lexicon): TableChange[] {
  const dropped = changes.flatMap((change) => (change.kind === 'dropColumn' ? [change.column.name] : []));
  const listed = (columns: readonly string[]): boolean => columns.some((column) => dropped.includes(column));
  const inSql = (sql = ''): boolean => dropped.some((column) => mentionsColumn(sql, column, lexicon));
  const uses = ({ columns, parts = [], where }: Index): boolean =>
    listed(columns) || inSql(where) || parts.some((part) => inSql(part.expression));
  const dependents: TableChange[] = [
    ...table.references
      .filter((key) => listed(key.columns))
      .map((reference) => ({ kind: 'dropReference', reference }) as const),
    ...table.indexes.filter(uses).map((index) => ({ kind: 'dropIndex', index }) as const),
    ...table.checks.filter((check) => inSql(check.expression)).map((check) => ({ kind: 'dropCheck', check }) as const),
    ...(listed(table.primaryKey) ? [{ kind: 'dropPrimaryKey' } as const] : []),
  ];
  const asked = new Set(changes.map((change) => JSON.stringify(change)));
  return [...dependents.filter((change) => !asked.has(JSON.stringify(change))), ...changes];
}
