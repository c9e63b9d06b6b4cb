import type { Field } from './field';
import type { Mapping } from './mapping';

/** The primary key and every unique index that an upsert can name, as the table has them. */
export function uniqueKeysOf(mapping: Mapping): Field[][] {
  const { primaryKey, indexes } = mapping.description;
  const plain = indexes.filter(({ unique, where, deferrable }) => unique && where === undefined && !deferrable);
  return [primaryKey, ...plain.map(({ columns }) => columns)]
    .map((columns) => columns.map((column) => mapping.fieldOfColumn(column)))
    .filter((fields): fields is Field[] => fields.length > 0 && !fields.includes(undefined));
}
