import { invalidQuery, kindOf } from '@tenon/errors';

export type FragmentPart =
  | string
  | Fragment
  | { readonly value: unknown }
  | { readonly list: readonly unknown[] }
  | { readonly identifier: readonly string[] };

/** A piece of SQL with its values. Only `sql` creates fragments, so parsed JSON can never be mistaken for one. */
export class Fragment {
  readonly #parts: readonly FragmentPart[];

  /** @internal */
  constructor(parts: readonly FragmentPart[]) {
    this.#parts = parts;
  }

  /** @internal */
  get parts(): readonly FragmentPart[] {
    return this.#parts;
  }
}

const partOf = (value: unknown): FragmentPart => (value instanceof Fragment ? value : { value });

/** SQL in which every `${value}` is bound. A fragment inside another is spliced in. */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Fragment {
  if (!Array.isArray(strings) || !('raw' in strings)) {
    throw invalidQuery('sql is a template tag: write sql`...`. For text that you trust, use sql.raw(text).');
  }
  return new Fragment(
    strings.flatMap((text: string | undefined, index) => {
      // A tagged template leaves a part undefined where it holds a backslash that is no JavaScript escape.
      const part = text ?? strings.raw[index]!;
      return index < values.length ? [part, partOf(values[index])] : [part];
    }),
  );
}

/** A quoted name. Several parts make a qualified one: `sql.id('shop', 'invoice')`. */
sql.id = (...names: [string, ...string[]]): Fragment => new Fragment([{ identifier: names }]);

/** Bound values with commas between them, for `IN (...)`. An empty list matches nothing. */
sql.list = (values: readonly unknown[]): Fragment => {
  if (!Array.isArray(values)) throw invalidQuery(`sql.list takes an array, not ${kindOf(values)}.`);
  return new Fragment([{ list: values }]);
};

/** Fragments or values with a separator between them. */
sql.join = (items: readonly unknown[], separator: Fragment = sql`, `): Fragment => {
  if (!(separator instanceof Fragment)) throw invalidQuery('The separator of sql.join is a fragment: sql` AND `.');
  return new Fragment(items.flatMap((item, index) => (index === 0 ? [partOf(item)] : [separator, partOf(item)])));
};

/** Text that goes into the statement as it is. Never give it anything that came from a user. */
sql.raw = (text: string): Fragment => {
  if (typeof text !== 'string') throw invalidQuery(`sql.raw takes a string, not ${kindOf(text)}.`);
  return new Fragment([text]);
};
