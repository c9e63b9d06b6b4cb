import type { Combination, Comparison } from '../../inputs/operator';
import type { OperatorDefinition } from './operator-definition';
import type { combination, comparison, increment, list, pattern, Ranks, relationTest, Unchecked } from './signatures';
import { OPERATORS } from './table';

export type OperatorName = keyof typeof op;

type FunctionsOf<Table> = {
  readonly [Name in keyof Table]: Table[Name] extends OperatorDefinition<infer Call> ? Call : never;
};

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges with the declaration below
export interface Operators extends FunctionsOf<typeof OPERATORS> {}

type Compares = ReturnType<typeof comparison>;

/** Documents some of the table's operators for users, and narrows their types. An operator need not be listed here. */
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

/** The function that users call, for each operator in a table. */
export function functionsOf<Table extends Record<string, OperatorDefinition>>(table: Table): FunctionsOf<Table> {
  const entries = Object.entries(table).map(([name, { create }]) => [name, create(name as OperatorName)]);
  return Object.freeze(Object.fromEntries(entries)) as FunctionsOf<Table>;
}

export const op: Operators = functionsOf(OPERATORS);
