import type { Expression } from '@tenon/dialect';
import type { OperatorName } from './op';
import type { Logic, RelationSubject, Subject } from './subject';

/**
 * One entry in the table of operators. An operator has the method for each place where it may be used, and is refused
 * in the others.
 */
export interface OperatorDefinition<Call = unknown> {
  /** Makes `op[name]`, whose public type is `Call`. */
  readonly create: (name: OperatorName) => Call;
  /**
   * Tests a model's field, or an expression of the builder.
   * @internal
   */
  test?<Condition>(subject: Subject<Condition>, operands: readonly unknown[], name: string): Condition;
  /**
   * Tests the records of a relation.
   * @internal
   */
  testRelation?(relation: RelationSubject, where: unknown): Expression;
  /**
   * Combines other tests, or whole filters.
   * @internal
   */
  combine?<Condition>(logic: Logic<Condition>, parts: readonly Condition[]): Condition;
}
