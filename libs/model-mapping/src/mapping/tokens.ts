import type { Dialect } from '@tenon/dialect';
import type { Field } from './field';

// A token is a primitive that stands for a key, so that keys can be compared with `===` and looked up in a Map.

/** The token of a row's key, however the driver spelt it; `undefined` if a part of the key is missing. */
export function keyToken(key: readonly Field[], row: readonly unknown[], dialect: Dialect): unknown {
  const first = key[0];
  if (key.length === 1 && !first!.codec.mutable) return row[first!.index] ?? undefined;
  if (!first || key.some(({ index }) => row[index] === null || row[index] === undefined)) return undefined;
  return JSON.stringify(key.map(({ type, codec, index }) => type.storedKeyToken(row[index], codec, dialect)));
}

/**
 * Makes the tokens by which the two sides of a relation are matched. Keys with the same token are equal to the
 * database, by the collation of `references`. Texts with different tokens may be equal too: `equalTexts` finds those.
 *
 * @param byCollation If false, only identical texts get the same token.
 */
export function relationTokens(
  foreignKey: readonly Field[],
  references: readonly Field[],
  byCollation = true,
): (values: readonly unknown[]) => unknown {
  const part = (value: unknown, at: number): unknown => {
    const { type, codec, equality } = references[at]!;
    const token = type.keyToken(value, codec);
    if (typeof token === 'number' || type.isInteger || !byCollation) return token;
    // A CHAR may come back padded, though the key that it refers to is not.
    const own = foreignKey[at]!;
    return equality.fold(own.type.isPadded && !own.column.collation ? own.equality.fold(token) : token);
  };
  return (values) => {
    if (values.some((value) => value === null || value === undefined)) return undefined;
    return values.length === 1 ? part(values[0], 0) : JSON.stringify(values.map(part));
  };
}
