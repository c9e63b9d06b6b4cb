/** The ways in which operators are called. Each has a type, and a function that makes `op[name]` of that type. */
import { invalidQuery } from '@tenon/errors';
import type { Where } from '../../inputs/model-types';
import { type Combination, type Comparison, type Increment, Operator, type RelationTest } from '../../inputs/operator';
import type { OperatorName } from './op';

/** An operator's model is inferred from the filter around it. One that is made outside a filter fits any model. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Unchecked = any;

// Written out, because `typeof comparison` in an entry's type would make `OperatorName` depend on itself.
export type TakesValue = <const Value>(value: Value) => Comparison<Value>;
/** Nothing is greater or less than null. */
export type Ranks = <const Value extends NonNullable<unknown>>(value: Value) => Comparison<Value>;
export type TakesRange = <const Value extends NonNullable<unknown>>(low: Value, high: Value) => Comparison<Value>;
export type TakesList = <const Value>(values: Iterable<Value> & object) => Comparison<Value>;
export type TakesText = (text: string) => Comparison<string, 'pattern'>;
export type TakesPart = <Part = Unchecked>(part: NoInfer<Part>) => Combination<Part>;
export type TakesParts = <Part = Unchecked>(
  ...parts: readonly NoInfer<Part>[] | [readonly NoInfer<Part>[]]
) => Combination<Part>;
export type TakesFilter = <Target = Unchecked>(...where: [where?: NoInfer<Where<Target>>]) => RelationTest<Target>;
export type TakesAmount = (...by: [by?: number | bigint | string]) => Increment;

export const make = <Made>(name: OperatorName, operands: readonly unknown[]): Made =>
  new Operator(name, operands) as Made;

export const comparison =
  (name: OperatorName) =>
  <const Value>(value: Value): Comparison<Value> =>
    make(name, [value]);

export const list =
  (name: OperatorName) =>
  <const Value>(values: Iterable<Value> & object): Comparison<Value> => {
    if (typeof values === 'object' && values !== null && Symbol.iterator in values) return make(name, [...values]);
    throw invalidQuery(`op.${name} takes an array of values.`);
  };

export const pattern =
  (name: OperatorName) =>
  (text: string): Comparison<string, 'pattern'> =>
    make(name, [text]);

export const combination =
  (name: OperatorName) =>
  <Part = Unchecked>(...parts: readonly NoInfer<Part>[] | [readonly NoInfer<Part>[]]): Combination<Part> =>
    make(name, parts.length === 1 && Array.isArray(parts[0]) ? [...(parts[0] as unknown[])] : parts);

export const relationTest =
  (name: OperatorName) =>
  <Target = Unchecked>(...where: [where?: NoInfer<Where<Target>>]): RelationTest<Target> =>
    make(name, where.length === 0 ? [{}] : where);

export const increment =
  (name: OperatorName) =>
  (...by: [by?: number | bigint | string]): Increment =>
    make(name, by.length === 0 ? [1] : by);

export const range =
  (name: OperatorName) =>
  <const Value extends NonNullable<unknown>>(low: Value, high: Value): Comparison<Value> =>
    make(name, [low, high]);

export const negation =
  (name: OperatorName) =>
  <Part = Unchecked>(part: NoInfer<Part>): Combination<Part> =>
    make(name, [part]);
