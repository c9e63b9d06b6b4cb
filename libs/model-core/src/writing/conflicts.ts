import { type Conflict, expr, type Expression, type Parameter } from '@tenon/dialect';
import { hasCode, TenonError } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';
import { matchKeysExactly } from '../conditions/lists';
import { count } from '../querying/aggregates';
import { Selection } from '../querying/select';
import type { ModelSession } from '../session/model-session';
import type { RowParams } from './row-checks';

/** The largest unsigned BIGINT. To add 1 to it is an error in every SQL mode. */
const LARGEST_INTEGER = '18446744073709551615';

/** Whether a conflict clause cannot name its key, as in MySQL, so that any unique key triggers it. */
export const conflictsOnAnyKey = ({ dialect }: Mapping): boolean => dialect.traits.upsertsOnAnyKey;

/**
 * For an engine that `conflictsOnAnyKey`: the statement fails if the row in the way does not meet `isMeant`. MySQL has
 * no function that raises an error, so an overflow does it, which `asUniqueViolation` knows.
 */
export function failingUnless(isMeant: Expression, { on, set }: Conflict, unchanged: Field): Conflict {
  const { name } = unchanged.column;
  const overflows = expr.raw(`${LARGEST_INTEGER} + CASE WHEN `, isMeant, ' THEN 0 ELSE 1 END > 1');
  const value: Expression = { kind: 'case', branches: [{ when: overflows, then: expr.column(name) }] };
  return { on, set: [{ column: name, value }, ...set] };
}

/** Turns an upsert's error into a unique violation if that is what it means. Other errors are returned as they are. */
export function asUniqueViolation(mapping: Mapping, error: unknown): unknown {
  const isOverflow = hasCode(error, 'INVALID_VALUE') && error.message.includes(`${LARGEST_INTEGER} + `);
  // PostgreSQL's row-level security refuses to update a row that the tenant cannot see.
  const isHidden = mapping.confined && hasCode(error, 'QUERY_FAILED') && error.message.includes('(USING expression)');
  return isOverflow || isHidden ? takenByAnotherRow(mapping) : error;
}

export function takenByAnotherRow({ name, table, confined }: Mapping): TenonError {
  const remedy = confined ? "Make the tenant column part of the table's unique keys." : 'Change or delete that row.';
  return new TenonError(
    'UNIQUE_VIOLATION',
    `A row of ${name} has a unique value that is taken, and not by a row that this write may change. ${remedy}`,
    { table: table.name },
  );
}

/** The rows' values in `key`, for those that have them all. */
export const givenKeys = (key: readonly Field[], rows: readonly { readonly params: RowParams }[]): Parameter[][] =>
  rows.map(({ params }) => key.map(({ index }) => params[index] ?? null)).filter((values) => !values.includes(null));

/**
 * Call it after an insert that skips or updates existing rows. Throws unless the tenant has a row for each of these
 * distinct keys.
 */
export async function checkAllAreOurs(
  session: ModelSession,
  mapping: Mapping,
  key: readonly Field[],
  keys: readonly Parameter[][],
): Promise<void> {
  const selection = new Selection(session, mapping, { withDeleted: true });
  let found = 0;
  for (const condition of keys.length === 0 ? [] : matchKeysExactly(selection.source, key, keys))
    found += await count(selection, condition);
  if (found < keys.length) throw takenByAnotherRow(mapping);
}
