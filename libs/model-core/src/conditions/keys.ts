import { expr, type Expression } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf, TenonError } from '@tenon/errors';
import type { Field, Mapping } from '@tenon/model-mapping';
import type { Source } from './source';

/** The key that `get` was given, as a value for each of the mapping's key fields. */
export function readKey(mapping: Mapping, key: unknown, tenant: string | undefined): unknown[] {
  const fields = mapping.requireKey('get');
  if (fields.length === 1 && (typeof key === 'number' || typeof key === 'string')) return [key];
  const own = fields.length === 1 ? fields : fields.filter((field) => field !== mapping.tenant);
  const names = (): string => own.map(({ name }) => name).join(', ');
  const isObject = isPlainObject(key);
  if (!isObject && own.length > 1)
    throw invalidQuery(`The key of ${mapping.name} is an object with ${names()}, not ${kindOf(key)}.`);
  for (const name of isObject ? Object.keys(key) : []) {
    const field = mapping.field(name);
    if (!fields.includes(field) && field !== mapping.tenant)
      throw invalidQuery(`${field.label} is no part of the key, which is ${names()}. To filter by it, use findOne.`);
    if (field === mapping.tenant && mapping.confined && String((key as Record<string, unknown>)[name]) !== tenant)
      throw notFound(mapping);
  }
  return fields.map((field) => {
    const given = isObject ? key[field.name] : own.includes(field) ? key : undefined;
    const value = given ?? (own.includes(field) ? given : tenant);
    if (value === undefined || value === null) throw invalidQuery(`The key has ${kindOf(value)} for ${field.label}.`);
    return value;
  });
}

export const notFound = ({ name, mappings, table }: Mapping): TenonError =>
  new TenonError('NOT_FOUND', `There is no ${name} with that key${mappings.forTenant}.`, { table: table.name });

/** For each field, the condition that its stored value equals a parameter slot. Slots are numbered from `first`. */
export function equalSlots(source: Source, fields: readonly Field[], first = 0): Expression[] {
  return fields.map((field, at) => expr.equal(source.storedColumn(field), expr.slot(first + at)));
}
