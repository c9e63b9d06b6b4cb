import type { Parameter } from '@tenon/dialect';

/**
 * The kinds of value that one prepared statement has been run with. MySQL keeps a parameter's type from one run to the
 * next, and would turn the text `007` into 7 where it last saw a number.
 */
export class ParameterKinds {
  readonly #kinds: (string | undefined)[] = [];

  /** Takes note of a run's values, and says whether each is of the kind seen in its place before. NULL fits any. */
  admit(params: readonly Parameter[]): boolean {
    return params.every((value, at) => value === null || (this.#kinds[at] ??= typeof value) === typeof value);
  }
}
