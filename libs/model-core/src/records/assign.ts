import { checkKeys, checkLimit, invalidQuery, isPlainObject, kindOf, LIMITS } from '@tenon/errors';
import { type Definition, definitionOfRecord, type Mapping, type RelationProperty } from '@tenon/model-mapping';
import { accessorOf } from './accessors';
import { checkTenant } from './attach-to-unit';
import { membersOf } from './changes';
import { RecordState, stateOf } from './record-state';
import type { UnitOfWork } from './unit-of-work';

export interface AssignOptions {
  /** The only fields and relations that the data may set; `lines.quantity` reaches into a relation. The rest is ignored. */
  fields?: readonly string[];
}

type Allowed = readonly string[] | undefined;

/** Names assigned to a record before its table's columns were known. They are checked at its first save. */
export interface Unchecked {
  names: readonly string[];
  /** Values for names that are methods, unless the table turns out to have such columns. */
  withheld?: Map<string, unknown>;
}

/** For records made with `new`, which have no state to keep them in. */
const uncheckedByRecord = new WeakMap<object, Unchecked>();

export function readAllowList(options: AssignOptions | readonly string[] | undefined): Allowed {
  if (options === undefined || Array.isArray(options)) return options as Allowed;
  checkKeys(options, ['fields'], 'assign');
  const { fields } = options as AssignOptions;
  if (fields !== undefined && !Array.isArray(fields))
    throw invalidQuery(`fields is an array of names, not ${kindOf(fields)}.`);
  return fields;
}

export function createRecord(
  definition: Definition,
  unit: UnitOfWork | undefined,
  data: unknown,
  allowed: Allowed,
  depth = 1,
): object {
  const record = new definition.model();
  unit?.track(new RecordState(record, unit, undefined, [], 'new', false));
  return assignData(record, unit, data, allowed, depth);
}

export function assignData(
  record: object,
  unit: UnitOfWork | undefined,
  data: unknown,
  allowed: Allowed,
  depth = 1,
): object {
  const definition = definitionOfRecord(record);
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw invalidQuery(`The data for a record of ${definition.name} must be an object, not ${kindOf(data)}.`);
  }
  checkLimit('The depth of nested data', depth, LIMITS.nesting, 'Look for an object that holds itself.');
  const state = stateOf(record);
  const mapping = state?.mapping;
  const given = data as Record<string, unknown>;
  const names = Object.keys(given).filter(
    (name) =>
      given[name] !== undefined &&
      name !== '__proto__' &&
      (allowed?.some((path) => path.split('.')[0] === name) ?? true),
  );
  const usesAccessors = definition.options.accessors ?? unit?.owner.settings.accessors ?? false;
  const toCheck = usesAccessors ? names.filter((name) => !accessorOf(record, 'set', name)) : names;
  if (mapping) for (const name of toCheck) checkName(mapping, name);
  const unchecked = mapping ? undefined : noteUnchecked(record, state, toCheck);

  for (const name of names) {
    const value = given[name];
    const role = definition.roleOf(name);
    const field = mapping?.findField(name);
    const setter = usesAccessors ? accessorOf(record, 'set', name) : undefined;
    if (role === 'relation')
      assignRelated(record, definition.relation(name), unit, value, narrow(allowed, name), depth + 1);
    else if (field && state!.status !== 'new' && (mapping!.key.includes(field) || field === mapping!.tenant)) continue;
    else if (setter) setter(value);
    else if (role === undefined || (role === 'method' && field)) (record as Record<string, unknown>)[name] = value;
    else if (role === 'method' && unchecked) (unchecked.withheld ??= new Map()).set(name, value);
  }
  return record;
}

function noteUnchecked(record: object, state: RecordState | undefined, names: readonly string[]): Unchecked {
  const earlier = state ? state.unchecked : uncheckedByRecord.get(record);
  const unchecked = earlier ? { ...earlier, names: [...new Set([...earlier.names, ...names])] } : { names };
  if (state) state.unchecked = unchecked;
  else uncheckedByRecord.set(record, unchecked);
  return unchecked;
}

/** Now that the columns are known, throws if `create` was given a name whose value would not be stored. */
export function checkAssignedNames(state: RecordState): void {
  const { record, mapping } = state;
  const unchecked = state.unchecked ?? uncheckedByRecord.get(record);
  if (!unchecked) return;
  for (const name of unchecked.names) checkName(mapping!, name);
  for (const [name, value] of unchecked.withheld ?? []) mapping!.findField(name)?.write(record, value);
  if (!state.unchecked) uncheckedByRecord.delete(record);
  state.unchecked = undefined;
}

function checkName(mapping: Mapping, name: string): void {
  if (mapping.findField(name)) return;
  const { definition } = mapping;
  const ordinary = name in definition.sample || name === 'prototype' || definition.options.columns.has(name);
  if (ordinary || definition.findRelation(name) || mapping.mappings.registry.sourceOf(definition) === 'annotations')
    return;
  mapping.field(name);
}

function narrow(allowed: Allowed, relation: string): Allowed {
  if (allowed === undefined || allowed.includes(relation)) return undefined;
  return allowed.filter((path) => path.startsWith(`${relation}.`)).map((path) => path.slice(relation.length + 1));
}

function assignRelated(
  record: object,
  relation: RelationProperty,
  unit: UnitOfWork | undefined,
  value: unknown,
  allowed: Allowed,
  depth: number,
): void {
  const { target, many, label } = relation;
  if (many !== Array.isArray(value))
    throw invalidQuery(`${label} takes ${many ? 'an array' : 'one record, its data or null'}, not ${kindOf(value)}.`);
  const loaded = membersOf(relation.read(record));
  const recordFor = (item: unknown): object => {
    if (item instanceof target.model) {
      if (unit) checkTenant(item, unit);
      return item;
    }
    if (!isPlainObject(item))
      throw invalidQuery(`${label} takes records of ${target.name} or their data, not ${kindOf(item)}.`);
    const existing = loaded.find((member) => describes(item, member, !many));
    return existing
      ? assignData(existing, unit, item, allowed, depth)
      : createRecord(target, unit, item, allowed, depth);
  };
  relation.write(record, many ? (value as unknown[]).map(recordFor) : value === null ? null : recordFor(value));
}

/**
 * Whether `data` is meant for this loaded member: it has the member's key, or has no key and the relation holds only
 * one record.
 */
function describes(data: Record<string, unknown>, member: object, isOnlyOne: boolean): boolean {
  const { mapping, row } = stateOf(member) ?? {};
  const given = mapping?.key.filter(({ name }) => data[name] !== undefined) ?? [];
  if (given.length === 0) return isOnlyOne;
  return (
    given.length === mapping!.key.length && given.every((field) => !field.differs(data[field.name], row![field.index]))
  );
}
