import type { BinaryOperator } from '@tenon/dialect';
import { invalidQuery, kindOf } from '@tenon/errors';
import { Operator, type OperatorName } from '@tenon/model-core';
import { castType } from '../tree/cast-types';
import { queryOf, Sort, registerOperand, termOf } from '../tree/operands';
import { joined, not, testTerm } from '../tree/operator-terms';
import type { Term } from '../tree/tree';
import type { Operand, Subquery, valueType } from './builder-types';

type Test = Expr<boolean>;
type Compared<Value> = NoInfer<Operand<Value>>;
type Numeric = number | bigint | string;
type Amount = Numeric | Expr<Numeric | null>;
type Held<Given> = Given extends Expr<infer Value> ? Value : Given;
/** A decimal on either side makes a decimal, and a NULL makes NULL. */
type Sum<Left, Right> =
  ([Extract<Left | Right, string>] extends [never] ? number : string) | Extract<Left | Right, null>;

interface CastTypes {
  integer: number;
  decimal: string;
  double: number;
  text: string;
  boolean: boolean;
  date: string;
  time: string;
  timestamp: Date;
}

/** A value that the database computes. Its methods read the type from `this`, which keeps the class covariant. */
export class Expr<out Value> {
  declare readonly [valueType]: Value;
  readonly #term: Term;

  /** @internal */
  constructor(term: Term) {
    this.#term = term;
    registerOperand(this, () => term);
  }

  /** `eq(null)` finds NULL. */
  eq<Own>(this: Expr<Own>, other: Compared<Own> | null): Test {
    return this.#test('eq', other);
  }

  ne<Own>(this: Expr<Own>, other: Compared<Own> | null): Test {
    return this.#test('ne', other);
  }

  gt<Own>(this: Expr<Own>, other: Compared<Own>): Test {
    return this.#test('gt', other);
  }

  gte<Own>(this: Expr<Own>, other: Compared<Own>): Test {
    return this.#test('gte', other);
  }

  lt<Own>(this: Expr<Own>, other: Compared<Own>): Test {
    return this.#test('lt', other);
  }

  lte<Own>(this: Expr<Own>, other: Compared<Own>): Test {
    return this.#test('lte', other);
  }

  between<Own>(this: Expr<Own>, low: Compared<Own>, high: Compared<Own>): Test {
    return this.#test('between', low, high);
  }

  in<Own>(this: Expr<Own>, among: readonly (Compared<Own> | null)[] | Subquery<unknown>): Test {
    if (!Array.isArray(among) && !queryOf(among))
      throw invalidQuery(`in takes an array or a query, not ${kindOf(among)}.`);
    return new Expr(testTerm(this.#term, new Operator('in', Array.isArray(among) ? among : [among])));
  }

  notIn<Own>(this: Expr<Own>, among: readonly (Compared<Own> | null)[] | Subquery<unknown>): Test {
    return this.in(among).not();
  }

  like(pattern: string): Test {
    return this.#test('like', pattern);
  }

  and(other: Expr<boolean | null>): Test {
    return new Expr(joined('AND', [this.#term, termOf(other)]));
  }

  or(other: Expr<boolean | null>): Test {
    return new Expr(joined('OR', [this.#term, termOf(other)]));
  }

  not(): Test {
    return new Expr(not(this.#term));
  }

  plus<Own extends Numeric | null, By extends Amount>(this: Expr<Own>, by: By): Expr<Sum<Own, Held<By>>> {
    return this.#arithmetic('+', by);
  }

  minus<Own extends Numeric | null, By extends Amount>(this: Expr<Own>, by: By): Expr<Sum<Own, Held<By>>> {
    return this.#arithmetic('-', by);
  }

  times<Own extends Numeric | null, By extends Amount>(this: Expr<Own>, by: By): Expr<Sum<Own, Held<By>>> {
    return this.#arithmetic('*', by);
  }

  /** Two integers divide to an integer. Dividing by zero gives NULL. */
  dividedBy<Own extends Numeric | null, By extends Amount>(this: Expr<Own>, by: By): Expr<Sum<Own, Held<By>> | null> {
    return this.#arithmetic('/', by);
  }

  /** @param sizes The length of text, or a decimal's digits and how many of them follow the point. */
  cast<Own, To extends keyof CastTypes>(
    this: Expr<Own>,
    to: To,
    ...sizes: number[]
  ): Expr<CastTypes[To] | Extract<Own, null>> {
    return new Expr({ kind: 'cast', operand: this.#term, to: castType(to, sizes) });
  }

  asc(nulls?: 'nulls first' | 'nulls last'): Sort {
    return sortOf(this.#term, nulls ? `asc ${nulls}` : 'asc');
  }

  desc(nulls?: 'nulls first' | 'nulls last'): Sort {
    return sortOf(this.#term, nulls ? `desc ${nulls}` : 'desc');
  }

  #test(name: OperatorName, ...operands: unknown[]): Test {
    return new Expr(testTerm(this.#term, new Operator(name, operands)));
  }

  #arithmetic(operator: BinaryOperator, by: unknown): Expr<never> {
    // A string of digits is a decimal, even without a decimal point.
    const isWhole = typeof by === 'string' && /^-?\d+$/.test(by);
    const right: Term = isWhole ? { kind: 'cast', operand: termOf(by), to: castType('decimal', [65]) } : termOf(by);
    return new Expr({ kind: 'binary', operator, left: this.#term, right });
  }
}

const DIRECTION = /^(asc|desc)(?: nulls (first|last))?$/;

export function sortOf(by: Term, direction: unknown): Sort {
  const match = typeof direction === 'string' ? DIRECTION.exec(direction.toLowerCase()) : null;
  if (!match)
    throw invalidQuery("An order is 'asc' or 'desc', with ' nulls first' or ' nulls last' after it if need be.");
  return new Sort({ by, descending: match[1] === 'desc', nulls: match[2] as 'first' | 'last' | undefined });
}
