import { checkLimit, invalidQuery, isPlainObject, kindOf, LIMITS } from '@tenon/errors';
import type { Field, Mapping, Relation } from '@tenon/model-mapping';
import { readCount, type ReadOptions, readOptions } from '../inputs/read-options';
import { filterOf } from './filter';
import { orderOf } from './ordering';
import { StatementContext, type StatementCaller } from './source';

/** What a read loads of one model. */
export interface Shape {
  readonly mapping: Mapping;
  /** The fields to read. When all are read, this is the same array as `mapping.fields`. */
  readonly fields: readonly Field[];
  /** Fields that were not selected but are needed, such as a relation's key. They are removed from plain rows. */
  readonly unasked: readonly Field[];
  readonly includes: readonly Include[];
}

export interface Include {
  readonly relation: Relation;
  readonly shape: Shape;
  readonly where?: unknown;
  readonly orderBy?: unknown;
  /** Applies to each owner separately. */
  readonly limit?: number | undefined;
  readonly offset?: number | undefined;
  readonly withDeleted?: boolean | undefined;
}

const INCLUDE_KEYS = ['where', 'include', 'select', 'orderBy', 'limit', 'offset', 'withDeleted'];
const NONE: readonly never[] = [];

export const wholeShape = (mapping: Mapping): Shape => ({
  mapping,
  fields: mapping.fields,
  unasked: NONE,
  includes: NONE,
});

/** Checks `select` and `include` to their whole depth, so that a mistake shows even when no row leads to it. */
export function shapeOf(
  caller: StatementCaller,
  mapping: Mapping,
  { select, include, plain }: ReadOptions,
  via?: Relation,
  depth = 1,
): Shape {
  if (select === undefined && include === undefined) return wholeShape(mapping);
  checkLimit('The depth of include', depth, LIMITS.nesting, 'Look for an object that holds itself.');
  const includes = namesIn(include ?? {}, 'include').map(([name, given]): Include => {
    const relation = mapping.relation(mapping.definition.relation(name));
    const options = readOptions(
      given === true ? undefined : given,
      INCLUDE_KEYS,
      `The include of ${relation.property.label}`,
    );
    const { where, orderBy, withDeleted } = options;
    const target = new StatementContext(caller).root(relation.target);
    filterOf(target, where);
    orderOf(target, orderBy);
    const shape = shapeOf(caller, relation.target, { ...options, plain }, relation, depth + 1);
    return {
      relation,
      shape,
      where,
      orderBy,
      withDeleted,
      limit: readCount(options.limit, 'limit'),
      offset: readCount(options.offset, 'offset'),
    };
  });
  if (select === undefined) return { ...wholeShape(mapping), includes };

  const asked = new Set(namesIn(select, 'select').map(([name]) => mapping.field(name)));
  if (asked.size === 0) throw invalidQuery(`select names no field of ${mapping.name}.`);
  const needed = new Set<Field | undefined>([
    ...includes.flatMap(({ relation }) => relation.ownFields),
    ...(via && !via.kind.usesJoinTable ? via.farFields : []),
    ...(plain ? [] : [...mapping.key, mapping.version, mapping.deletedAt]),
  ]);
  const fields = mapping.fields.filter((field) => asked.has(field) || needed.has(field));
  return { mapping, fields, unasked: fields.filter((field) => !asked.has(field)), includes };
}

/** `['a', 'b']` and `{ a: true, b: true, c: false }` say the same. */
function namesIn(given: unknown, option: string): [string, unknown][] {
  if (Array.isArray(given) && given.every((name) => typeof name === 'string'))
    return [...new Set(given)].map((name) => [name, true]);
  if (!isPlainObject(given))
    throw invalidQuery(`${option} is an array of names, or an object such as { name: true }, not ${kindOf(given)}.`);
  const entries = Object.entries(given).filter(([, value]) => value !== false && value !== undefined);
  if (option === 'select' && entries.some(([, value]) => value !== true))
    throw invalidQuery('select takes true or false for each field. Relations go in include.');
  return entries;
}
