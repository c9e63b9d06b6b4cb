import type { BinaryOperator, Expression, Parameter } from './nodes';

function logical(operator: 'AND' | 'OR', operands: readonly (Expression | undefined)[]): Expression {
  const present = operands.filter((operand) => operand !== undefined);
  return present.length === 1 ? present[0]! : { kind: 'logical', operator, operands: present };
}

/** Shorthands for the nodes that nearly every statement has. */
export const expr = {
  column: (name: string, table?: string): Expression => ({ kind: 'column', name, table }),
  value: (value: Parameter): Expression => ({ kind: 'value', value }),
  slot: (index: number): Expression => ({ kind: 'slot', index }),
  raw: (...parts: (string | Expression)[]): Expression => ({ kind: 'raw', parts }),
  call: (name: string, ...args: Expression[]): Expression => ({ kind: 'call', name, args }),
  binary: (left: Expression, operator: BinaryOperator, right: Expression): Expression => ({
    kind: 'binary',
    operator,
    left,
    right,
  }),
  equal: (left: Expression, right: Expression): Expression => ({ kind: 'binary', operator: '=', left, right }),
  isNull: (operand: Expression, negated = false): Expression => ({ kind: 'isNull', operand, negated }),
  not: (operand: Expression): Expression => ({ kind: 'not', operand }),
  /** True when there are no operands. */
  and: (operands: readonly (Expression | undefined)[]): Expression => logical('AND', operands),
  /** False when there are no operands. */
  or: (operands: readonly (Expression | undefined)[]): Expression => logical('OR', operands),
};
