import { isPlainObject, TenonError } from '@tenon/errors';
import { definitionOfRecord } from '@tenon/model-mapping';
import { accessorOf } from './accessors';
import { membersOf } from './changes';
import { stateOf } from './record-state';

type Plain = Record<string, unknown>;

/** Any stack has room for a tree this deep. */
const GUARDED_DEPTH = 200;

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
 * Turns a loaded graph into a tree. A record shows its relations where it is nearest to the root. Where it appears
 * again deeper down, as in a cycle, it shows only its fields.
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
    const shown = record === root ? plain : finish(record, plain);
    whole.set(record, depth === GUARDED_DEPTH ? guarded(shown, root) : shown);
  }
  return whole.get(root) as Plain;
}

/**
 * `JSON.stringify` recurses, and how deep it can go depends on the stack that is left. So when it gets this far, it
 * first tries the rest of the branch, and an overflow becomes an error that names the cause.
 */
function guarded(branch: unknown, root: object): unknown {
  if (!isPlainObject(branch)) return branch;
  const tryRest = (): unknown => {
    try {
      JSON.stringify(branch);
    } catch (error) {
      if (!(error instanceof RangeError)) return branch;
      throw new TenonError(
        'LIMIT_EXCEEDED',
        `The records loaded from this ${definitionOfRecord(root).name} are nested too deeply for JSON.stringify. Load fewer levels, or list the relation in \`hidden\` and send the records as an array.`,
      );
    }
    return branch;
  };
  return Object.defineProperty({ ...branch }, 'toJSON', { value: tryRest });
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
  const usesAccessors = options.accessors ?? state?.unit.owner.settings.accessors;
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
