import type { ValueType } from '../schema/schema-model';
import type { BinaryOperator, Expression, Parameter, SpeltFunction } from './nodes';

const SELF_CONTAINED = new Set<Expression['kind']>([
  'column',
  'collated',
  'value',
  'slot',
  'tenant',
  'subquery',
  'call',
  'function',
  'cast',
  'case',
  'proposed',
]);

const ONE_WORD = /^[\w.]+$/;

/** Whether it means the same inside any other expression, with no parentheses around it. */
export function isSelfContained(node: Expression): boolean {
  if (node.kind === 'repeated') return isSelfContained(node.operand);
  if (node.kind !== 'raw') return SELF_CONTAINED.has(node.kind);
  const [first] = node.parts;
  return node.parts.length === 1 && typeof first === 'string' && ONE_WORD.test(first);
}

/** Unwraps a `repeated` node, so that the expression can be compared with another. */
export const bare = (node: Expression): Expression => (node.kind === 'repeated' ? bare(node.operand) : node);

function logical(operator: 'AND' | 'OR', operands: readonly (Expression | undefined)[]): Expression {
  const present = operands.filter((operand) => operand !== undefined);
  return present.length === 1 ? present[0]! : { kind: 'logical', operator, operands: present };
}

/** Shorthands for the nodes that nearly every statement has. */
export const expr = {
  column: (name: string, table?: string): Expression => ({ kind: 'column', name, table }),
  /** A column that is marked `temporal` if it holds dates or timestamps, so that it is compared as a time. */
  typedColumn: (name: string, table: string | undefined, of: ValueType | undefined): Expression =>
    of?.type === 'timestamp' || of?.type === 'date'
      ? { kind: 'column', name, table, temporal: of.type }
      : { kind: 'column', name, table },
  /** A column as it is stored, to compare it with a value that was read from it. */
  asStored: (node: Expression): Expression =>
    node.kind === 'column' && node.temporal ? { kind: 'column', name: node.name, table: node.table } : node,
  value: (value: Parameter): Expression => ({ kind: 'value', value }),
  slot: (index: number): Expression => ({ kind: 'slot', index }),
  raw: (...parts: (string | Expression)[]): Expression => ({ kind: 'raw', parts }),
  call: (name: string, ...args: Expression[]): Expression => ({ kind: 'call', name, args }),
  function: (name: SpeltFunction, ...args: Expression[]): Expression => ({ kind: 'function', name, args }),
  cast: (operand: Expression, to: ValueType): Expression => ({ kind: 'cast', operand, to }),
  /** Adds parentheses where they are needed to put the expression inside raw SQL. */
  enclosed: (node: Expression): Expression => (isSelfContained(node) ? node : { kind: 'raw', parts: ['(', node, ')'] }),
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
