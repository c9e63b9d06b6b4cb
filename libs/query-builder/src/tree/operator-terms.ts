import { Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import { checkFilterDepth, Operator } from '@tenon/model-core';
import { isOperand, queryOf, termOf } from './operands';
import type { Term } from './tree';

const INEQUALITIES = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

export const not = (operand: Term): Term => ({ kind: 'not', operand });

/** Chains stay flat, however many calls made them. */
export function joined(operator: 'AND' | 'OR', parts: readonly (Term | undefined)[]): Term {
  const operands = parts.flatMap((part) =>
    part?.kind === 'logical' && part.operator === operator ? part.operands : (part ?? []),
  );
  return operands.length === 1 ? operands[0]! : { kind: 'logical', operator, operands };
}

/** A `where`, whose entries `entry` turns into conditions. */
export function filterTerm(where: unknown, entry: (name: string, test: unknown) => Term, depth = 1): Term {
  checkFilterDepth(depth);
  if (where instanceof Fragment || isOperand(where)) return termOf(where);
  if (isPlainObject(where))
    return joined(
      'AND',
      Object.entries(where).map(([name, test]) => entry(name, test)),
    );
  if (!(where instanceof Operator))
    throw invalidQuery(`A condition is a filter object, an expression or a sql fragment, not ${kindOf(where)}.`);
  const { name, operands } = where;
  if (name !== 'not' && name !== 'and' && name !== 'or')
    throw invalidQuery(`op.${name} needs a field to test, as in { name: op.${name}(...) }.`);
  const parts = operands.map((part) => filterTerm(part, entry, depth + 1));
  return name === 'not' ? not(parts[0]!) : joined(name === 'and' ? 'AND' : 'OR', parts);
}

/** The condition that a value or an operator puts on any expression, as `fieldFilter` gives it for a field. */
export function testTerm(subject: Term, test: unknown, depth = 1): Term {
  checkFilterDepth(depth);
  const { name, operands } = test instanceof Operator ? test : { name: 'eq' as const, operands: [test] };
  const [first] = operands;
  switch (name) {
    case 'eq':
    case 'ne':
      if (first !== null)
        return { kind: 'binary', operator: name === 'eq' ? '=' : '<>', left: subject, right: termOf(first) };
      return name === 'eq' ? { kind: 'isNull', operand: subject } : not({ kind: 'isNull', operand: subject });
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte':
      if (first === null)
        throw invalidQuery('Nothing is greater or less than null. To find what has a value, use ne(null).');
      return { kind: 'binary', operator: INEQUALITIES[name], left: subject, right: termOf(first) };
    case 'between':
      return { kind: 'between', operand: subject, low: termOf(first), high: termOf(operands[1]) };
    case 'in':
      return membership(subject, operands);
    case 'notIn':
      return not(membership(subject, operands));
    case 'like':
    case 'contains':
    case 'startsWith': {
      if (typeof first !== 'string') throw invalidQuery(`${name} takes a string, not ${kindOf(first)}.`);
      const literal = first.replaceAll(/[\\%_]/g, '\\$&');
      const value = name === 'like' ? first : `${name === 'contains' ? '%' : ''}${literal}%`;
      return { kind: 'like', operand: subject, pattern: { kind: 'value', value } };
    }
    case 'not':
      return not(testTerm(subject, first, depth + 1));
    case 'and':
    case 'or':
      return joined(
        name === 'and' ? 'AND' : 'OR',
        operands.map((part) => testTerm(subject, part, depth + 1)),
      );
    default:
      throw invalidQuery(`op.${name} cannot test an expression. For a relation, join it or use q.exists.`);
  }
}

function membership(operand: Term, values: readonly unknown[]): Term {
  const query = values.length === 1 && queryOf(values[0]);
  if (query) return { kind: 'in', operand, among: query };
  const present = values.filter((value) => value !== null);
  const listed: Term = {
    kind: 'in',
    operand,
    among: present.some(isOperand) ? present.map(termOf) : [termOf(present)],
  };
  return present.length === values.length ? listed : joined('OR', [listed, { kind: 'isNull', operand }]);
}
