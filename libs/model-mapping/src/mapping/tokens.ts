import type { Field } from './field';

/**
 * A primitive that is the same for the same key, however the driver spelt it; `undefined` if a part is missing.
 * @param timesAsGiven The engine keeps two spellings of one time as two keys.
 */
export function keyToken(key: readonly Field[], row: readonly unknown[], timesAsGiven: boolean): unknown {
  const first = key[0];
  if (key.length === 1 && !first!.codec.mutable) return row[first!.index] ?? undefined;
  if (!first || key.some(({ index }) => row[index] === null || row[index] === undefined)) return undefined;
  return JSON.stringify(
    key.map((field) => {
      const kept = row[field.index];
      if (field.column.type === 'timestamp' && timesAsGiven) return String(kept);
      if (field.column.type === 'timestamp' && typeof kept === 'string') return lenient(field, kept);
      return lenient(field, field.valueOf(kept));
    }),
  );
}

function lenient(field: Field, value: unknown): string {
  let encoded = value;
  try {
    encoded = field.codec.encode(value);
  } catch {
    // Validation has more to say about such a value than this could.
  }
  return Buffer.isBuffer(encoded) ? encoded.toString('hex') : String(encoded);
}

/**
 * Gives tokens by which the two sides of a relation can be matched. Keys with one token are equal to the database, by
 * the collation of `references`. Texts with different tokens may be equal too: `equalTexts` finds those.
 * @param folds Without it, texts must be the very same.
 */
export function relationTokens(
  foreignKey: readonly Field[],
  references: readonly Field[],
  folds = true,
): (values: readonly unknown[]) => unknown {
  const part = (value: unknown, at: number): unknown => {
    if (typeof value === 'number' && references[at]!.column.type.includes('int')) return value;
    const text = lenient(references[at]!, value);
    if (references[at]!.column.type.includes('int')) return Number.isSafeInteger(Number(text)) ? Number(text) : text;
    if (!folds) return text;
    // A CHAR may come back padded, though the key that it refers to is not.
    const { column, equality } = foreignKey[at]!;
    return references[at]!.equality.fold(column.type === 'char' && !column.collation ? equality.fold(text) : text);
  };
  return (values) => {
    if (values.some((value) => value === null || value === undefined)) return undefined;
    return values.length === 1 ? part(values[0], 0) : JSON.stringify(values.map(part));
  };
}
