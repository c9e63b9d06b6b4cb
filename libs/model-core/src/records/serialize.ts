import { definitionOfRecord } from '../definition/definition';
import { accessorOf } from './accessors';
import { membersOf } from './changes';
import { stateOf } from './record-state';

type Plain = Record<string, unknown>;

/** The record whose own `toJSON` is being called, and what `super.toJSON()` is to give it. */
let underWay: { record: object; plain: Plain } | undefined;

export function toJSON(this: object): Plain {
  return underWay?.record === this ? underWay.plain : serialize(this);
}

export function giveToJson(model: abstract new () => object): void {
  const prototype = model.prototype as object;
  if (!('toJSON' in prototype))
    Object.defineProperty(prototype, 'toJSON', { value: toJSON, writable: true, configurable: true });
}

/**
 * A loaded graph as a tree. Each record shows its relations where it is nearest to the root; met again further in, as
 * on the way back round a cycle, it shows its fields alone.
 */
function serialize(root: object): Plain {
  const depths = new Map([[root, 0]]);
  for (const [record, depth] of depths) {
    for (const { members } of relationsOf(record))
      for (const member of members) if (!depths.has(member)) depths.set(member, depth + 1);
  }
  const whole = new Map<object, unknown>();
  for (const [record, depth] of [...depths].reverse()) {
    const plain = fieldsOf(record);
    for (const { name, many, members } of relationsOf(record)) {
      const shown = members.map((member) =>
        depths.get(member)! > depth ? whole.get(member) : finish(member, fieldsOf(member)),
      );
      plain[name] = many ? shown : (shown[0] ?? null);
    }
    whole.set(record, record === root ? plain : finish(record, plain));
  }
  return whole.get(root) as Plain;
}

/** A related record's class may have a `toJSON` of its own, perhaps to hide something. */
function finish(record: object, plain: Plain): unknown {
  const own = (record as { toJSON?: unknown }).toJSON;
  if (typeof own !== 'function' || own === toJSON || underWay?.record === record) return plain;
  const outer = underWay;
  underWay = { record, plain };
  try {
    return own.call(record);
  } finally {
    underWay = outer;
  }
}

function relationsOf(record: object): { name: string; many: boolean; members: readonly object[] }[] {
  const { relations, hidden } = definitionOfRecord(record);
  return relations
    .filter((relation) => !hidden.has(relation.name) && relation.read(record) !== undefined)
    .map((relation) => ({ name: relation.name, many: relation.many, members: membersOf(relation.read(record)) }));
}

function fieldsOf(record: object): Plain {
  const definition = definitionOfRecord(record);
  const { hidden, options } = definition;
  const state = stateOf(record);
  const usesAccessors = options.accessors ?? state?.session.models.host.options.accessors;
  const backed = new Map(
    [...options.columns].flatMap(([name, column]) => (column && column.field ? [[column.field, name] as const] : [])),
  );
  const names = new Set([...Object.keys(record), ...(state?.mapping?.fields.map(({ property }) => property) ?? [])]);
  const plain: Plain = {};
  for (const property of names) {
    const name = backed.get(property) ?? property;
    if (hidden.has(name) || definition.findRelation(name)) continue;
    const getter = usesAccessors ? accessorOf(record, 'get', name) : undefined;
    const value = getter ? getter() : (record as Plain)[name in record ? name : property];
    if (value !== undefined && typeof value !== 'function') plain[name] = jsonSafe(value);
  }
  return plain;
}

/** JSON has no bigint, and a number would round it. */
function jsonSafe(value: unknown): unknown {
  return typeof value === 'bigint' ? value.toString() : Array.isArray(value) ? value.map(jsonSafe) : value;
}
