import { expr, type Expression, type Ordering } from '@tenon/dialect';
import { checkLimit, invalidQuery, isPlainObject, kindOf, LIMITS } from '@tenon/errors';
import type { Field, Mapping, Relation } from '@tenon/model-mapping';
import { relatedSource, type Source } from './source';

export interface OrderTerm extends Ordering {
  readonly mapping: Mapping;
  readonly field: Field;
  /** The field's name, after those of the relations that lead to it. */
  readonly path: string;
}

const DIRECTION = /^(asc|desc)(?: nulls (first|last))?$/;

export function orderOf(source: Source, orderBy: unknown, depth = 1): OrderTerm[] {
  if (orderBy === undefined) return [];
  checkLimit('The depth of orderBy', depth, LIMITS.nesting, 'Look for an object that holds itself.');
  const { mapping } = source;
  if (typeof orderBy === 'string') return [termFor(source, mapping.field(orderBy), 'asc')];
  if (Array.isArray(orderBy)) return orderBy.flatMap((part) => orderOf(source, part ?? null, depth + 1));
  if (!isPlainObject(orderBy))
    throw invalidQuery(`orderBy is an object such as { name: 'asc' }, or an array of them, not ${kindOf(orderBy)}.`);
  return Object.entries(orderBy).flatMap(([name, direction]) => {
    const property = mapping.definition.findRelation(name);
    return property
      ? throughRelation(source, mapping.relation(property), direction, depth + 1)
      : termFor(source, mapping.field(name), direction);
  });
}

/** Appends the key's fields, so that the order is the same every time. */
export function totalOrder(source: Source, terms: readonly OrderTerm[]): OrderTerm[] {
  const direction = terms.at(-1)?.descending ? 'desc' : 'asc';
  const missing = source.mapping.key.filter((field) => !terms.some(({ path }) => path === field.name));
  return [...terms, ...missing.map((field) => termFor(source, field, direction))];
}

function termFor(source: Source, field: Field, direction: unknown): OrderTerm {
  const match = typeof direction === 'string' ? DIRECTION.exec(direction.toLowerCase()) : null;
  if (!match)
    throw invalidQuery(
      `${field.label} is ordered 'asc' or 'desc', with ' nulls first' or ' nulls last' after it if need be.`,
    );
  if (!field.type.isOrdered) throw invalidQuery(`${field.label} is JSON, which has no order.`);
  const nulls = match[2] as Ordering['nulls'];
  return {
    by: source.column(field),
    descending: match[1] === 'desc',
    nulls,
    mapping: source.mapping,
    field,
    path: field.name,
  };
}

function throughRelation(source: Source, relation: Relation, orderBy: unknown, depth: number): OrderTerm[] {
  const { label, many, name } = relation.property;
  if (many) throw invalidQuery(`${label} holds many records, so nothing can be ordered by it.`);
  if (!isPlainObject(orderBy))
    throw invalidQuery(`${label} is a relation. Name the field to order by, as in { ${name}: { name: 'asc' } }.`);
  const related = relatedSource(source.context, relation);
  const { from, joins, guards, target } = related;
  const where = expr.and([source.joinCondition(relation, related), ...guards]);
  // A hasOne may match several rows. The first by key is used.
  const first = relation.kind.matchesOneRow ? {} : { orderBy: totalOrder(target, []), limit: expr.raw('1') };
  return orderOf(target, orderBy, depth).map((term) => {
    const by: Expression = {
      kind: 'subquery',
      query: { kind: 'select', columns: [{ value: term.by, compared: true }], from, joins, where, ...first },
    };
    return { ...term, by, path: `${name}.${term.path}` };
  });
}
