import { Fragment } from '@tenon/dialect';
import { checkLimit, invalidQuery, LIMITS } from '@tenon/errors';
import { checkFilterDepth, Operator } from '@tenon/model-core';
import type { ModelQuery, Order, Term } from './tree';

/** The term behind each expression and builder. It is kept here so that users can neither read nor forge one. */
const terms = new WeakMap<object, () => Term>();

/** Lets an expression or a builder stand wherever a value can. */
export function registerOperand(owner: object, term: () => Term): void {
  terms.set(owner, term);
}

export const isOperand = (given: unknown): boolean => terms.has(given as object);

export function queryOf(given: unknown): ModelQuery | undefined {
  const term = terms.get(given as object)?.();
  return term?.kind === 'subquery' ? term.query : undefined;
}

/** The term of an expression, a subquery or a fragment. Anything else becomes a bound value. */
export function termOf(given: unknown): Term {
  if (given instanceof Fragment) return { kind: 'sql', parts: partsOf(given, 1) };
  if (given instanceof Operator)
    throw invalidQuery(`op.${given.name} belongs in a filter object, not in an expression.`);
  return terms.get(given as object)?.() ?? { kind: 'value', value: given };
}

function partsOf(fragment: Fragment, depth: number): (Fragment | Term)[] {
  checkLimit('The depth of nested sql fragments', depth, LIMITS.nesting, 'Use sql.join for a long list.');
  return fragment.parts.flatMap((part) => {
    if (part instanceof Fragment) return partsOf(part, depth + 1);
    return typeof part === 'object' && 'value' in part && isOperand(part.value)
      ? termOf(part.value)
      : new Fragment([part]);
  });
}

/** Whether an expression or a subquery lies anywhere in the test of a field. */
export function containsOperand(test: unknown, depth = 1): boolean {
  checkFilterDepth(depth);
  if (test instanceof Fragment) return partsOf(test, 1).some((part) => !(part instanceof Fragment));
  return test instanceof Operator
    ? test.operands.some((operand) => containsOperand(operand, depth + 1))
    : isOperand(test);
}

/** An expression with a direction. */
export class Sort {
  readonly #order: Order;

  /** @internal */
  constructor(order: Order) {
    this.#order = order;
  }

  /** @internal */
  get order(): Order {
    return this.#order;
  }
}
