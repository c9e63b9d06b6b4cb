import type { Field, ForeignKey } from '@tenon/model-mapping';
import { stateOf } from './record-state';

/** The field's value with its edit, if it has one. `undefined` in a field leaves it as it was saved. */
export function currentValue(field: Field, record: object): unknown {
  const value = field.read(record);
  return value === undefined ? field.fromStored(stateOf(record)?.row[field.index]) : value;
}

/** The token of the parent that a record refers to now. */
export const childToken = (key: ForeignKey, child: object): unknown =>
  key.token(key.fields.map((field) => currentValue(field, child)));

/** The token by which children would refer to a record now. */
export const parentToken = (key: ForeignKey, parent: object): unknown =>
  key.token(key.references.map((field) => currentValue(field, parent)));
