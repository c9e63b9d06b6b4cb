import type { Parameter } from '@tenon/dialect';
import { hasCode } from '@tenon/errors';
import { type Field, type Mapping, relationTokens } from '@tenon/model-mapping';
import { matchKeysLoosely } from '../conditions/lists';
import { StatementContext } from '../conditions/source';
import { equalTexts } from '../loading/equal-texts';
import type { ModelSession } from '../session/model-session';
import type { RowParams } from '../writing/row-checks';

interface Row {
  readonly params: RowParams;
}

/**
 * Merges an upsert's rows that have the same key; later values win. PostgreSQL refuses a statement that changes one row
 * twice.
 */
export async function mergeSameKeys(
  session: ModelSession,
  mapping: Mapping,
  key: readonly Field[],
  rows: readonly Row[],
): Promise<Row[]> {
  const keyOf = ({ params }: Row): unknown[] => key.map(({ index }) => params[index]);
  // An index with a collation of its own may tell apart what the column does not. The statement itself then decides.
  const byColumns = !hasOwnCollation(mapping, key);
  const canonicalize = byColumns
    ? await equalTexts(session, mapping, key, rows.map(keyOf)).catch(unlessTooMany)
    : undefined;
  const tokenOf = relationTokens(key, key, byColumns);
  const byKey = new Map<unknown, Row>();
  for (const row of rows) {
    const token = tokenOf(canonicalize?.(keyOf(row)) ?? keyOf(row)) ?? row;
    const earlier = byKey.get(token);
    const merged = earlier && row.params.map((value, index) => (value === undefined ? earlier.params[index] : value));
    byKey.set(token, merged ? { params: merged } : row);
  }
  return withStoredTimes(session, mapping, key, [...byKey.values()]);
}

/**
 * If there are too many keys to compare, the rows stay unmerged. The engine with this limit upserts row by row, so the
 * result is the same.
 */
function unlessTooMany(error: unknown): undefined {
  if (hasCode(error, 'LIMIT_EXCEEDED')) return undefined;
  throw error;
}

function hasOwnCollation({ description }: Mapping, key: readonly Field[]): boolean {
  return description.indexes.some(
    ({ unique, parts }) =>
      unique &&
      parts?.some(
        ({ column: name, collation }) =>
          collation !== undefined && key.some(({ column }) => column.name === name && column.collation !== collation),
      ),
  );
}

/** Spells the times in keys as the table has them. A unique index that compares their text would see no conflict otherwise. */
async function withStoredTimes(
  session: ModelSession,
  mapping: Mapping,
  key: readonly Field[],
  rows: Row[],
): Promise<Row[]> {
  const times = key.filter(({ type }) => type.hasDate);
  if (!mapping.dialect.storesTimesAsGiven || times.length === 0) return rows;
  const keyOf = ({ params }: Row): Parameter[] => key.map(({ index }) => params[index] ?? null);
  const keys = rows.map(keyOf).filter((values) => !values.includes(null));
  if (keys.length === 0) return rows;
  const source = new StatementContext(session).root(mapping);
  const { rows: stored } = await session.send(
    mapping.dialect.compile({
      kind: 'select',
      columns: key.map((field) => ({ value: source.column(field) })),
      from: source.table,
      where: source.where([matchKeysLoosely(source, [...key], keys)], true),
    }),
  );
  const tokenOf = relationTokens(key, key);
  const read = (raw: unknown, at: number): unknown => (typeof raw === 'string' ? raw : key[at]!.codec.decode(raw));
  const byKey = new Map(stored.map((values) => [tokenOf(values.map(read)), values]));
  return rows.map((row) => {
    const values = byKey.get(tokenOf(keyOf(row)));
    if (!values) return row;
    const params = row.params.slice();
    for (const field of times) params[field.index] = values[key.indexOf(field)] as Parameter;
    return { params };
  });
}
