import { Fragment } from '@tenon/dialect';
import { invalidQuery, isPlainObject, kindOf } from '@tenon/errors';
import {
  applyTest,
  checkFilterDepth,
  definitionOfOperator,
  type ExpressionSubject,
  type Logic,
  Operator,
} from '@tenon/model-core';
import { isOperand, queryOf, termOf } from './operands';
import type { Term } from './tree';

export const not = (operand: Term): Term => ({ kind: 'not', operand });

/** Joins conditions with AND or OR. Nested uses of the same operator are flattened, to keep the tree shallow. */
export function joined(operator: 'AND' | 'OR', parts: readonly (Term | undefined)[]): Term {
  const operands = parts.flatMap((part) =>
    part?.kind === 'logical' && part.operator === operator ? part.operands : (part ?? []),
  );
  return operands.length === 1 ? operands[0]! : { kind: 'logical', operator, operands };
}

const LOGIC: Logic<Term> = { not, and: (parts) => joined('AND', parts), or: (parts) => joined('OR', parts) };

/** A `where` as a term. `entry` makes the condition for each property of a filter object. */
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
  const definition = definitionOfOperator(where);
  if (!definition.combine) throw invalidQuery(`op.${name} needs a field to test, as in { name: op.${name}(...) }.`);
  return definition.combine(
    LOGIC,
    operands.map((part) => filterTerm(part, entry, depth + 1)),
  );
}

/** The condition that a value or an operator puts on an expression. */
export function testTerm(operand: Term, test: unknown): Term {
  return applyTest<Term>(subjectOf(operand), test);
}

/** Writes the operators' basic conditions as terms. `resolving/terms.ts` turns them into SQL. */
function subjectOf(operand: Term): ExpressionSubject<Term> {
  return {
    ...LOGIC,
    isNull: (negated) => (negated ? not({ kind: 'isNull', operand }) : { kind: 'isNull', operand }),
    compare: (operator, value) => ({ kind: 'binary', operator, left: operand, right: termOf(value) }),
    between: (low, high) => ({ kind: 'between', operand, low: termOf(low), high: termOf(high) }),
    inList: (values) => ({
      kind: 'in',
      operand,
      candidates: values.some(isOperand) ? values.map(termOf) : [termOf(values)],
    }),
    inQuery(given) {
      const query = queryOf(given);
      return query && { kind: 'in', operand, candidates: query };
    },
    like: (value) => ({ kind: 'like', operand, pattern: { kind: 'value', value } }),
    sql: (values, write) => ({ kind: 'custom', operand, values: values.map(termOf), write }),
  };
}
