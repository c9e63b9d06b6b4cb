import type { Parameter } from '@tenon/dialect';
import type { Mapping } from '@tenon/model-mapping';
import type { RecordState } from '../records/record-state';
import type { UnitOfWork } from '../records/unit-of-work';

/** The records of one model that a scope holds, by their keys. */
export interface LoadedModel {
  readonly mapping: Mapping;
  readonly states: ReadonlyMap<unknown, RecordState>;
}

/** Each model of which the scope holds records. */
export function loadedModels(unit: UnitOfWork): LoadedModel[] {
  return [...unit.records.byModel()].flatMap(([, states]) => {
    const mapping = states.values().next().value?.mapping;
    return mapping ? { mapping, states } : [];
  });
}

export const loadedModelsOf = (unit: UnitOfWork, table: string): LoadedModel[] =>
  loadedModels(unit).filter(({ mapping }) => mapping.table.name === table);

export const isKeyedBy = ({ key }: Mapping, columns: readonly string[]): boolean =>
  key.length === columns.length && key.every(({ column }) => columns.includes(column.name));

/** The record whose key is spelt exactly as `values`. The model must be keyed by `columns`. */
export function findLoaded(
  { mapping, states }: LoadedModel,
  columns: readonly string[],
  values: readonly Parameter[],
): RecordState | undefined {
  const row: unknown[] = [];
  for (const field of mapping.key) row[field.index] = field.toStored(values[columns.indexOf(field.column.name)]);
  return states.get(mapping.identify(row));
}
