import type { ColumnType, Engine, ValueType } from '@tenon/dialect';
import type { FieldPlan, ModelPlan } from './model-plan';
import { literal } from './source-text';

export interface TypeOptions {
  readonly engine: Engine;
  /** The ORM's one type for all 64-bit columns. */
  readonly bigint?: 'bigint' | 'string' | undefined;
}

const SIMPLE: Partial<Record<ColumnType, string>> = {
  boolean: 'boolean',
  smallint: 'number',
  integer: 'number',
  float: 'number',
  double: 'number',
  timestamp: 'Date',
  json: 'unknown',
  binary: 'Buffer',
};

/** What each driver gives for a type that has no portable name. */
const OTHER: Record<Engine, (nativeType: string) => string[]> = {
  postgres: () => ['string'],
  mysql: (nativeType) => [
    /^(bit|vector|geom|(multi)?(point|linestring|polygon))/i.test(nativeType) ? 'Buffer' : 'string',
  ],
  sqlite: () => ['string', 'number', 'bigint', 'Buffer'],
};

/** The members of the union that a field holds. */
export function typeOfField(model: ModelPlan, field: FieldPlan, options: TypeOptions): string[] {
  const { column } = field;
  const isSmall = column.type === 'bigint' && !options.bigint && holdsGeneratedKey(model, field);
  const types = isSmall ? ['number'] : typeOfValue(column, options);
  return column.nullable && column.type !== 'json' ? [...types, 'null'] : types;
}

function typeOfValue({ type, nativeType = '', values = [], element }: ValueType, options: TypeOptions): string[] {
  if (type === 'bigint') return options.bigint ? [options.bigint] : ['number', 'bigint'];
  if (type === 'enum' && values.length > 0) return values.map(literal);
  if (type === 'other') return OTHER[options.engine](nativeType);
  if (type !== 'array') return [SIMPLE[type] ?? 'string'];
  const types = typeOfValue(element ?? { type: 'text' }, options);
  return [types.length === 1 ? `${types[0]}[]` : `(${types.join(' | ')})[]`];
}

/** No counter gets to 2^53, so neither does a key that leads to one. */
function holdsGeneratedKey(model: ModelPlan, field: FieldPlan, seen = new Set<FieldPlan>()): boolean {
  if (field.column.autoIncrement) return true;
  if (seen.has(field)) return false;
  seen.add(field);
  return model.relations.some(({ kind, key }) => {
    const referenced = kind === 'belongsTo' ? key.references[key.fields.indexOf(field)] : undefined;
    return referenced !== undefined && holdsGeneratedKey(key.parent, referenced, seen);
  });
}
