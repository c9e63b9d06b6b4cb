import type { ColumnType, ValueType } from '../../schema/schema-model';

const TYPES = new Map<string, ColumnType>(
  Object.entries({
    boolean: ['boolean', 'bool'],
    smallint: ['smallint', 'int2'],
    integer: ['integer', 'int', 'int4'],
    bigint: ['bigint', 'int8'],
    decimal: ['numeric', 'decimal'],
    float: ['real', 'float4'],
    double: ['double precision', 'float8'],
    char: ['character', 'char', 'bpchar'],
    varchar: ['character varying', 'varchar'],
    text: ['text', 'citext', 'name'],
    uuid: ['uuid'],
    date: ['date'],
    time: ['time', 'timetz'],
    timestamp: ['timestamp', 'timestamptz'],
    json: ['json', 'jsonb'],
    binary: ['bytea'],
  }).flatMap(([type, names]) => names.map((name) => [name, type as ColumnType] as const)),
);

const SPELLING = /^([a-z\d ]+?) ?(?:\((\d+)(?:, ?(-?\d+))?\))?(?: with(out)? time zone)?$/;

/** What a type's name alone says. Enums and domains come out as `other`. */
export function postgresValueType(nativeType: string): ValueType {
  if (nativeType.endsWith('[]')) {
    return { type: 'array', nativeType, size: null, scale: null, element: postgresValueType(nativeType.slice(0, -2)) };
  }
  const spelling = nativeType.toLowerCase().replace(/^.*\.(?=citext$)/, '');
  const [, name = '', first, second] = SPELLING.exec(spelling) ?? [];
  const type = TYPES.get(name) ?? 'other';
  const modifier = first === undefined || type === 'other' ? null : Number(first);
  if (type === 'time' || type === 'timestamp') {
    const withTimeZone = /tz\b| with time/.test(spelling);
    return { type, nativeType, size: null, scale: modifier, ...(withTimeZone && { withTimeZone }) };
  }
  return { type, nativeType, size: modifier, scale: type === 'decimal' && modifier ? Number(second ?? 0) : null };
}
