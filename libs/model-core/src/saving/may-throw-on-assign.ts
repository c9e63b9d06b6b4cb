import type { Field, Mapping } from '@tenon/model-mapping';
import type { Write } from './plan';

const setters = new WeakMap<Mapping, readonly Field[]>();

/**
 * Whether assigning the stored values to the record could throw, because it has a setter or is frozen. The statement
 * then needs a transaction, so that it can be rolled back.
 * @param returned The fields that get the server's values.
 */
export function mayThrowOnAssign(
  { state, values, params }: Pick<Write, 'state' | 'values' | 'params'>,
  returned: readonly Field[],
): boolean {
  const mapping = state.mapping!;
  let fields = setters.get(mapping);
  if (!fields) {
    fields = mapping.fields.filter(({ property }) => mapping.definition.inherited(property)?.set !== undefined);
    setters.set(mapping, fields);
  }
  const isSet = (field: Field): boolean =>
    returned.includes(field) || (params[field.index] !== undefined && params[field.index] !== values[field.index]);
  return !Object.isExtensible(state.record) || fields.some(isSet);
}
