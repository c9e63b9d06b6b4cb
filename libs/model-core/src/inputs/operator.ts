import { invalidQuery } from '@tenon/errors';
import type { Where } from './model-types';

export type OperatorName = keyof typeof op;

/** Only `op` makes one, so parsed JSON can never pass for one. */
export class Operator {
  readonly #name: OperatorName;
  readonly #operands: readonly unknown[];

  /** @internal */
  constructor(name: OperatorName, operands: readonly unknown[]) {
    this.#name = name;
    this.#operands = operands;
  }

  /** @internal */
  get name(): OperatorName {
    return this.#name;
  }

  /** @internal */
  get operands(): readonly unknown[] {
    return this.#operands;
  }
}

declare const type: unique symbol;

/** A test of a field against values of this type. */
export interface Comparison<Value, As = 'value'> extends Operator {
  readonly [type]: { compares: Value; as: As };
}

/** `and`, `or` or `not`, over filters or over the tests of one field. */
export interface Combination<Part> extends Operator {
  readonly [type]: { combines: Part };
}

/** A test of the records in a relation. */
export interface RelationTest<Target> extends Operator {
  readonly [type]: { tests: Target };
}

/** A change that `updateWhere` has the database work out. */
export interface Increment extends Operator {
  readonly [type]: 'increment';
}

/** An operator learns its model from the filter that it is written in. One that is made apart from any fits all. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Unchecked = any;

const make = <Made>(name: OperatorName, operands: readonly unknown[]): Made => new Operator(name, operands) as Made;

const comparison =
  (name: OperatorName) =>
  <const Value>(value: Value): Comparison<Value> =>
    make(name, [value]);

const list =
  (name: OperatorName) =>
  <const Value>(values: Iterable<Value> & object): Comparison<Value> => {
    if (typeof values === 'object' && values !== null && Symbol.iterator in values) return make(name, [...values]);
    throw invalidQuery(`op.${name} takes an array of values.`);
  };

const pattern =
  (name: OperatorName) =>
  (text: string): Comparison<string, 'pattern'> =>
    make(name, [text]);

const combination =
  (name: OperatorName) =>
  <Part = Unchecked>(...parts: readonly NoInfer<Part>[] | [readonly NoInfer<Part>[]]): Combination<Part> =>
    make(name, parts.length === 1 && Array.isArray(parts[0]) ? [...(parts[0] as unknown[])] : parts);

const relationTest =
  (name: OperatorName) =>
  <Target = Unchecked>(...where: [where?: NoInfer<Where<Target>>]): RelationTest<Target> =>
    make(name, where.length === 0 ? [{}] : where);

const increment =
  (name: OperatorName) =>
  (...by: [by?: number | bigint | string]): Increment =>
    make(name, by.length === 0 ? [1] : by);

type Compares = ReturnType<typeof comparison>;
/** Nothing is greater or less than null. */
type Ranks = <const Value extends NonNullable<unknown>>(value: Value) => Comparison<Value>;

export interface Operators {
  readonly eq: Compares;
  /** As in SQL, a row whose field is NULL is neither equal nor unequal to a value. */
  readonly ne: Compares;
  readonly gt: Ranks;
  readonly gte: Ranks;
  readonly lt: Ranks;
  readonly lte: Ranks;
  readonly in: ReturnType<typeof list>;
  readonly notIn: ReturnType<typeof list>;
  /** Both ends are included. */
  readonly between: <const Value extends NonNullable<unknown>>(low: Value, high: Value) => Comparison<Value>;
  /** `%` and `_` are wildcards, unless a backslash goes before them. */
  readonly like: ReturnType<typeof pattern>;
  readonly contains: ReturnType<typeof pattern>;
  readonly startsWith: ReturnType<typeof pattern>;
  readonly not: <Part = Unchecked>(part: NoInfer<Part>) => Combination<Part>;
  readonly and: ReturnType<typeof combination>;
  readonly or: ReturnType<typeof combination>;
  /** The related record exists, and passes the filter. */
  readonly has: ReturnType<typeof relationTest>;
  readonly some: ReturnType<typeof relationTest>;
  readonly none: ReturnType<typeof relationTest>;
  /** Holds for a relation with no records too. */
  readonly every: ReturnType<typeof relationTest>;
  /** For `updateWhere`. */
  readonly increment: ReturnType<typeof increment>;
  readonly decrement: ReturnType<typeof increment>;
}

export const op: Operators = Object.freeze<Operators>({
  eq: comparison('eq'),
  ne: comparison('ne'),
  gt: comparison('gt'),
  gte: comparison('gte'),
  lt: comparison('lt'),
  lte: comparison('lte'),
  in: list('in'),
  notIn: list('notIn'),
  between: (low, high) => make('between', [low, high]),
  like: pattern('like'),
  contains: pattern('contains'),
  startsWith: pattern('startsWith'),
  not: (part) => make('not', [part]),
  and: combination('and'),
  or: combination('or'),
  has: relationTest('has'),
  some: relationTest('some'),
  none: relationTest('none'),
  every: relationTest('every'),
  increment: increment('increment'),
  decrement: increment('decrement'),
});
