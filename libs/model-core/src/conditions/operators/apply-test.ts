import { checkLimit, invalidQuery, LIMITS } from '@tenon/errors';
import { Operator } from '../../inputs/operator';
import type { OperatorDefinition } from './operator-definition';
import type { Subject } from './subject';
import { OPERATORS } from './table';

export function checkFilterDepth(depth: number): void {
  checkLimit('The depth of a filter', depth, LIMITS.nesting, 'Give op.and and op.or all their parts at once.');
}

export function definitionOfOperator(operator: Operator): OperatorDefinition {
  return OPERATORS[operator.name as keyof typeof OPERATORS];
}

/** The condition that an operator puts on a field or an expression. A plain value means `op.eq`. */
export function applyTest<Condition>(subject: Subject<Condition>, test: unknown, depth = 1): Condition {
  checkFilterDepth(depth);
  if (!(test instanceof Operator)) return OPERATORS.eq.test!(subject, [test], 'eq');
  const { name, operands } = test;
  const definition = definitionOfOperator(test);
  if (definition.test) return definition.test(subject, operands, name);
  if (definition.combine)
    return definition.combine(
      subject,
      operands.map((part) => applyTest(subject, part, depth + 1)),
    );
  if (!subject.field)
    throw invalidQuery(`op.${name} cannot test an expression. For a relation, join it or use q.exists.`);
  const purpose = definition.testRelation ? 'a relation' : 'the changes of updateWhere';
  throw invalidQuery(`op.${name} cannot test the field ${subject.field.label}. It is for ${purpose}.`);
}
