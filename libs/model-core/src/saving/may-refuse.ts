import type { Field, Mapping } from '@tenon/model-mapping';
import type { Write } from './plan';

const setters = new WeakMap<Mapping, readonly Field[]>();

/**
 * Whether the record could throw when it is given what was stored, as a setter or a frozen object may. Its statement
 * must then not commit by itself.
 * @param returned The fields that get the server's values.
 */
export function mayRefuseValues(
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
