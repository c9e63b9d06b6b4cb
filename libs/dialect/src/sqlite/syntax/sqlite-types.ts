import type { ColumnType, ValueType } from '../../schema/schema-model';

// The first match wins. The later rows are SQLite's own rules for a column's affinity.
const RULES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^BOOL(EAN)?$|^TINYINT\(1\)$/, 'boolean'],
  [/^(DATETIME|TIMESTAMP)/, 'timestamp'],
  [/^DATE$/, 'date'],
  [/^TIME\b/, 'time'],
  [/^JSON\b/, 'json'],
  [/^UUID\b/, 'uuid'],
  [/^(DECIMAL|NUMERIC|DEC)\b/, 'decimal'],
  [/^(POINT|INTERVAL)/, 'other'],
  [/BIG ?INT|^INT8$/, 'bigint'],
  [/^(SMALLINT|TINYINT|INT2)\b/, 'smallint'],
  [/INT/, 'integer'],
  [/VARCHAR|VARYING/, 'varchar'],
  [/CHAR/, 'char'],
  [/CLOB|TEXT/, 'text'],
  [/BLOB|BINARY|BYTEA/, 'binary'],
  [/REAL|FLOA|DOUB/, 'double'],
];

/** SQLite takes any words as a column's type. This reads them as their author most likely meant them. */
export function sqliteValueType(declared: string): ValueType & { size: number | null; scale: number | null } {
  const spelling = declared.toUpperCase();
  const type = RULES.find(([pattern]) => pattern.test(spelling))?.[1] ?? 'other';
  const [, first, second] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(spelling) ?? [];
  if (first === undefined || type === 'boolean') return { type, size: null, scale: null };
  if (type === 'timestamp' || type === 'time') return { type, size: null, scale: Number(first) };
  return { type, size: Number(first), scale: type === 'decimal' ? Number(second ?? 0) : null };
}
