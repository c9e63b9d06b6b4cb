import type { Field } from './field';

const IGNORES_CASE = /_ci$|^nocase$|^citext$/i;

/** A primitive that is the same for the same key, however the driver spelt it; `undefined` if a part is missing. */
export function keyToken(key: readonly Field[], row: readonly unknown[]): unknown {
  const first = key[0];
  if (key.length === 1 && !first!.codec.mutable) return row[first!.index] ?? undefined;
  if (!first || key.some(({ index }) => row[index] === null || row[index] === undefined)) return undefined;
  return JSON.stringify(
    key.map((field) => {
      const kept = row[field.index];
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

/** Gives tokens by which the two sides of a relation can be matched, as the database would match them. */
export function relationTokens(
  foreignKey: readonly Field[],
  references: readonly Field[],
): (values: readonly unknown[]) => unknown {
  const folds = references.map((field, at) =>
    [field, foreignKey[at]!].some(
      ({ column }) => IGNORES_CASE.test(column.collation ?? '') || IGNORES_CASE.test(column.nativeType),
    ),
  );
  const part = (value: unknown, at: number): unknown => {
    if (typeof value === 'number' && references[at]!.column.type.includes('int')) return value;
    const text = lenient(references[at]!, value);
    if (references[at]!.column.type.includes('int')) return Number.isSafeInteger(Number(text)) ? Number(text) : text;
    if (folds[at]) return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().trimEnd();
    return references[at]!.column.type === 'char' ? text.trimEnd() : text;
  };
  return (values) => {
    if (values.some((value) => value === null || value === undefined)) return undefined;
    return values.length === 1 ? part(values[0], 0) : JSON.stringify(values.map(part));
  };
}
