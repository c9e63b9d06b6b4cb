import { expr, type Expression, Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import type { Relation } from '@tenon/model-mapping';
import { Operator } from '../inputs/operator';
import { checkFilterDepth, fieldFilter } from './field-filter';
import { fragmentOf } from './fragments';
import { relatedSource, type Source } from './source';

/** A `where` as a condition; nothing for one that asks for all rows. */
export function filterOf(source: Source, where: unknown): Expression | undefined {
  if (where === undefined) return undefined;
  const condition = filter(source, where, 1);
  return isAlways(condition) ? undefined : condition;
}

function isAlways(node: Expression): boolean {
  return (
    node.kind === 'logical' && (node.operator === 'AND' ? node.operands.every(isAlways) : node.operands.some(isAlways))
  );
}

function filter(source: Source, where: unknown, depth: number): Expression {
  checkFilterDepth(depth);
  const { mapping } = source;
  if (where instanceof Fragment) return expr.raw('(', fragmentOf(source, where), ')');
  if (where instanceof Operator) {
    const { name, operands } = where;
    if (name === 'not') return expr.not(filter(source, operands[0], depth + 1));
    if (name === 'and' || name === 'or') return expr[name](operands.map((part) => filter(source, part, depth + 1)));
    throw invalidQuery(
      `op.${name} needs a field or relation of ${mapping.name} to test, as in { name: op.${name}(...) }.`,
    );
  }
  if (!isPlainObject(where))
    throw invalidQuery(`A filter for ${mapping.name} is an object of fields, not ${kindOf(where)}.`);
  return expr.and(
    Object.entries(where).map(([name, test]) => {
      const property = mapping.definition.findRelation(name);
      return property
        ? relationFilter(source, mapping.relation(property), test, depth + 1)
        : fieldFilter(source, mapping.field(name), test, depth + 1);
    }),
  );
}

function relationFilter(source: Source, relation: Relation, test: unknown, depth: number): Expression {
  checkFilterDepth(depth);
  const { label, many, target } = relation.property;
  const where = (inner: unknown) => (far: Source) => filter(far, inner, depth + 1);
  if (test === null && !many) return expr.not(exists(source, relation, where({})));
  if (test instanceof target.model && !many) {
    source.context.caller.checkTenant(test);
    const key = relation.target.requireKey(`a filter on ${label}`).map((field) => [field.name, field.read(test)]);
    return exists(source, relation, where(Object.fromEntries(key)));
  }
  const { name, operands } = test instanceof Operator ? test : { name: undefined, operands: [] };
  switch (name) {
    case 'has':
    case 'some':
      return exists(source, relation, where(operands[0]));
    case 'none':
      return expr.not(exists(source, relation, where(operands[0])));
    case 'every':
      // A record of which the filter is unknown, because of a NULL, does not pass it.
      return expr.not(exists(source, relation, (far) => expr.raw('(', where(operands[0])(far), ') IS NOT TRUE')));
    case 'not':
      return expr.not(relationFilter(source, relation, operands[0], depth + 1));
    case 'and':
    case 'or':
      return expr[name](operands.map((part) => relationFilter(source, relation, part, depth + 1)));
    default: {
      const fitting = many ? 'op.some, op.none or op.every' : 'op.has({ ... }), a record or null';
      throw invalidQuery(
        `${label} is a relation, and is tested with ${fitting}, not with ${name ? `op.${name}` : kindOf(test)}.`,
      );
    }
  }
}

function exists(source: Source, relation: Relation, condition: (target: Source) => Expression): Expression {
  const related = relatedSource(source.context, relation);
  const { from, joins, guards, target } = related;
  const own = condition(target);
  const where = expr.and([source.joinCondition(relation, related), isAlways(own) ? undefined : own, ...guards]);
  return { kind: 'exists', query: { kind: 'select', columns: [{ value: expr.raw('1') }], from, joins, where } };
}
