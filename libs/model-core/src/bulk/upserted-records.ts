import { expr } from '@tenon/dialect';
import type { Field, Mapping } from '@tenon/model-mapping';
import { matchKeysLoosely } from '../conditions/lists';
import { StatementContext } from '../conditions/source';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { conflictsOnAnyKey, givenKeys } from '../writing/conflicts';
import type { RowParams } from '../writing/row-checks';
import type { AffectedRecords } from './affected-records';

type Rows = readonly { readonly params: RowParams }[];

/** More rows than this would make the search for them a statement as large as the upsert. */
const MAX_ROWS_TO_SEARCH = 1000;

/** The records that an upsert may change: either known beforehand, or a function that finds them afterwards. */
export function upsertedRecords(
  session: ModelSession,
  mapping: Mapping,
  records: AffectedRecords,
  key: readonly Field[],
  rows: Rows,
): RecordState[][] | (() => Promise<RecordState[][]>) {
  if (rows.length === 0 || records.count === 0) return [];
  const set = mapping.fields.flatMap((field) => (mapping.key.includes(field) ? [] : { column: field.column.name }));
  const keys = conflictingKeys(mapping, records, key, rows);
  if (!keys || records.mayReachOthers('insert') || records.mayReachOthers('update', set)) return records.all();

  const isPrimary = (fields: readonly Field[]): boolean =>
    mapping.key.length > 0 && mapping.key.every((field) => fields.includes(field));
  const named = keys.every(isPrimary) ? records.named(givenKeys(mapping.key, rows)) : undefined;
  if (named) return named;
  if (!records.areMany || rows.length > Math.min(records.count, MAX_ROWS_TO_SEARCH)) return records.all();
  const source = new StatementContext(session).root(mapping);
  const conditions = keys.map((fields) => matchKeysLoosely(source, fields, givenKeys(fields, rows)));
  return async () => (await records.matching(source.where([expr.or(conditions)], true)))?.groups ?? records.all();
}

/**
 * The unique keys on which these rows can conflict. `undefined` if their values are not enough to find the conflicting
 * rows.
 */
function conflictingKeys(
  mapping: Mapping,
  { facts: { table, triggers } }: AffectedRecords,
  key: readonly Field[],
  rows: Rows,
): (readonly Field[])[] | undefined {
  if (!table || triggers.insert.setsKey) return undefined;
  const indexes = table.indexes.filter(({ unique }) => unique);
  if (indexes.some(({ parts, nullsNotDistinct }) => nullsNotDistinct ?? (parts && conflictsOnAnyKey(mapping))))
    return undefined;
  const keys = conflictsOnAnyKey(mapping)
    ? [table.primaryKey, ...indexes.map(({ columns }) => columns)]
        .filter((columns) => columns.length > 0)
        .map((columns) => columns.map((name) => mapping.fieldOfColumn(name)))
    : [key];
  // A sequence can lag behind keys that were given by hand. MySQL's counter cannot.
  const isNew = (field: Field): boolean => field.column.autoIncrement && mapping.dialect.traits.counterSkipsGivenKeys;
  const isKnown = (field: Field | undefined): field is Field =>
    field !== undefined &&
    (field.defaultsToNull || isNew(field) || rows.every(({ params }) => params[field.index] !== undefined));
  return keys.every((fields): fields is Field[] => fields.every(isKnown)) ? keys : undefined;
}
