import { bare, type Expression, type Parameter } from '@tenon/dialect';

/** The value of an expression that is a bound value or an integer literal; `undefined` for any other. */
export function constantOf(expression: Expression): Parameter | undefined {
  const node = bare(expression);
  if (node.kind === 'value') return node.value;
  const [text] = node.kind === 'raw' && node.parts.length === 1 ? node.parts : [];
  return typeof text === 'string' && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
