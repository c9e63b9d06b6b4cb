import { quoted, TenonError } from '@tenon/errors';
import type { Mapping } from '@tenon/model-mapping';
import type { RecordState } from './record-state';
import { ValueCopy } from './value-copy';

// Tenants may be on different versions of the schema, so a table can lack a column that its model declares. Such a model
// still works for that tenant, as long as nothing has to be stored in that column.

type Properties = Record<string, unknown>;

/** For each property that has no column: the value that it may have without anything being lost. */
export type MissingColumns = ReadonlyMap<string, ValueCopy>;

/** @param source Has the harmless values: a record that was just built, or for a new record, its class's sample. */
export function missingColumnsOf({ description }: Mapping, source: object): MissingColumns | undefined {
  if (description.missing.length === 0) return undefined;
  return new Map(description.missing.map((property) => [property, new ValueCopy((source as Properties)[property])]));
}

/** What a record is missing once it has moved to another version of its table. That includes columns that were dropped. */
export function missingColumnsAfter(
  { mapping: old, row, missing }: RecordState,
  mapping: Mapping,
): MissingColumns | undefined {
  const all = new Map([...(missingColumnsOf(mapping, mapping.definition.sample) ?? []), ...(missing ?? [])]);
  for (const field of old?.fields ?? []) {
    if (mapping.findField(field.name)) continue;
    const stored = row[field.index];
    all.set(
      field.property,
      new ValueCopy(stored === undefined ? field.read(mapping.definition.sample) : field.fromStored(stored)),
    );
  }
  if (all.size > 0) for (const { property } of mapping.fields) all.delete(property);
  return all.size > 0 ? all : undefined;
}

/** The properties that have been set, and have no column to be stored in. */
export function unstorableEdits({ record, missing }: RecordState): string[] {
  return [...(missing ?? [])].flatMap(([property, harmless]) => {
    const value = (record as Properties)[property];
    return value === undefined || harmless.equals(value) ? [] : property;
  });
}

export function checkStorable(state: RecordState): void {
  const [property] = unstorableEdits(state);
  if (property === undefined) return;
  const { name, table, mappings } = state.mapping!;
  throw new TenonError(
    'UNKNOWN_COLUMN',
    `${name}.${property} is set, but the table ${quoted(table.name)} has no column for it${mappings.forTenant}, so nothing was saved. Add the column, or leave the field unset.`,
    { table: table.name },
  );
}
