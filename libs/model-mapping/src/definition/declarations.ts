import { COLUMN_TYPES } from '@tenon/dialect';
import { checkKeys, didYouMean, invalidModel, kindOf, quoted } from '@tenon/errors';
import type { ColumnOptions, ModelOptions } from './model-options';
import { RelationSpec } from './relations';

const MODEL_KEYS = [
  'table',
  'columns',
  'relations',
  'metadata',
  'readOnly',
  'version',
  'timestamps',
  'softDelete',
  'accessors',
  'global',
  'hidden',
  'unique',
  'validate',
];
const COLUMN_KEYS = [
  'name',
  'type',
  'length',
  'scale',
  'nullable',
  'primary',
  'identity',
  'default',
  'values',
  'as',
  'field',
  'hidden',
  'allowEmpty',
  'skipOnInsert',
  'skipOnUpdate',
  'unique',
  'validate',
];

// Standard decorators share their metadata through this symbol, which Node does not have yet.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** The declared options of each class. Standard decorators cannot see the class, and use its metadata object. */
const declared = new WeakMap<object, ModelOptions[]>();

export function declare(owner: object, name: string, options: ModelOptions): void {
  checkKeys(options, MODEL_KEYS, `The model ${name}`, 'INVALID_MODEL');
  for (const [property, column] of Object.entries(options.columns ?? {})) {
    if (column === false || typeof column === 'string') continue;
    checkKeys(column, COLUMN_KEYS, `The column ${name}.${property}`, 'INVALID_MODEL');
    if (column.type !== undefined) checkColumnType(column.type, `${name}.${property}`);
    if (![undefined, 'bigint', 'string'].includes(column.as))
      throw invalidModel(`${name}.${property} can be "bigint" or "string" in \`as\`.`);
  }
  for (const [property, relation] of Object.entries(options.relations ?? {})) {
    if (relation instanceof RelationSpec) continue;
    throw invalidModel(
      `The relation ${name}.${property} is ${kindOf(relation)}. Make it with belongsTo, hasMany or their like.`,
    );
  }
  declared.set(owner, [...(declared.get(owner) ?? []), options]);
}

export function checkColumnType(type: string, owner: string): void {
  if ((COLUMN_TYPES as readonly string[]).includes(type)) return;
  const hint = didYouMean(String(type), COLUMN_TYPES) || ` The types are ${COLUMN_TYPES.join(', ')}.`;
  throw invalidModel(`${owner} has the unknown type ${quoted(String(type))}.${hint}`);
}

export interface Declared extends Omit<ModelOptions, 'columns'> {
  readonly columns: ReadonlyMap<string, ColumnOptions | false>;
}

/** All that a class and its base classes declare. The later declaration wins, option by option. */
export function declarationsOf(model: object): Declared {
  const all: ModelOptions[] = [];
  for (let type: object | null = model; type; type = Object.getPrototypeOf(type) as object | null) {
    const metadata = Object.hasOwn(type, Symbol.metadata) ? (Reflect.get(type, Symbol.metadata) as object) : type;
    all.unshift(...((metadata !== type && declared.get(metadata)) || []), ...(declared.get(type) ?? []));
  }
  const columns = new Map<string, ColumnOptions | false>();
  for (const [property, column] of all.flatMap((options) => Object.entries(options.columns ?? {}))) {
    columns.set(
      property,
      column !== false && { ...columns.get(property), ...(typeof column === 'string' ? { name: column } : column) },
    );
  }
  return {
    ...(Object.assign({}, ...all) as ModelOptions),
    columns,
    relations: Object.fromEntries(all.flatMap(({ relations = {} }) => Object.entries(relations))),
    hidden: all.flatMap(({ hidden = [] }) => hidden),
  };
}
