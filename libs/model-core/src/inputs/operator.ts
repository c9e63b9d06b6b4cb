/** What `op.name(...)` returns. Only `op` can make one, so parsed JSON is never mistaken for an operator. */
export class Operator {
  readonly #name: string;
  readonly #operands: readonly unknown[];

  /** @internal */
  constructor(name: string, operands: readonly unknown[]) {
    this.#name = name;
    this.#operands = operands;
  }

  /** @internal */
  get name(): string {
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

/** A change that `updateWhere` leaves to the database to compute. */
export interface Increment extends Operator {
  readonly [type]: 'increment';
}
