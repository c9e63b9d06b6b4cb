import { expr, type Expression, Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import type { Relation } from '@tenon/model-mapping';
import { Operator } from '../inputs/operator';
import { fieldFilter } from './field-filter';
import { fragmentOf } from './fragments';
import { checkFilterDepth, definitionOfOperator } from './operators/apply-test';
import type { RelationSubject } from './operators/subject';
import { relatedSource, type Source } from './source';

/** A `where` as a SQL condition, or undefined if it matches every row. */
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
    const definition = definitionOfOperator(where);
    if (definition.combine)
      return definition.combine<Expression>(
        expr,
        operands.map((part) => filter(source, part, depth + 1)),
      );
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
  if (test instanceof Operator) {
    const { operands } = test;
    const definition = definitionOfOperator(test);
    if (definition.combine)
      return definition.combine<Expression>(
        expr,
        operands.map((part) => relationFilter(source, relation, part, depth + 1)),
      );
    if (definition.testRelation) {
      const subject: RelationSubject = {
        anyPasses: (inner) => exists(source, relation, where(inner)),
        anyFails: (inner) => exists(source, relation, (far) => expr.raw('(', where(inner)(far), ') IS NOT TRUE')),
      };
      return definition.testRelation(subject, operands[0]);
    }
  }
  const allowed = many ? 'op.some, op.none or op.every' : 'op.has({ ... }), a record or null';
  const given = test instanceof Operator ? `op.${test.name}` : kindOf(test);
  throw invalidQuery(`${label} is a relation, and is tested with ${allowed}, not with ${given}.`);
}

function exists(source: Source, relation: Relation, condition: (target: Source) => Expression): Expression {
  const related = relatedSource(source.context, relation);
  const { from, joins, guards, target } = related;
  const own = condition(target);
  const where = expr.and([source.joinCondition(relation, related), isAlways(own) ? undefined : own, ...guards]);
  return { kind: 'exists', query: { kind: 'select', columns: [{ value: expr.raw('1') }], from, joins, where } };
}
