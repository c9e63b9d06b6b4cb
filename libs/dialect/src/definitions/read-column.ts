import { invalidQuery, isPlainObject } from '@tenon/errors';
import type { Dialect } from '../base/dialect';
import { ENGINES } from '../engines';
import { INTEGER_TYPES } from '../schema/constant-default';
import { present } from '../schema/descriptions';
import { COLUMN_TYPES, type ColumnType, type ValueType } from '../schema/schema-model';
import type { ColumnSpec } from '../schema/specs';
import type { ColumnDefinition, SqlText } from './definitions';
import { checkFields, ownerOf, type Rules, sqlText } from './fields';
import { translated } from './foreign-sql';
import { readDefault } from './read-default';

type TypeDefinition = Pick<ColumnDefinition, keyof ValueType>;

const TYPE_RULES: Rules<TypeDefinition> = {
  type: COLUMN_TYPES,
  nativeType: 'text',
  size: 'count',
  scale: 'integer',
  unsigned: 'flag',
  withTimeZone: 'flag',
  collation: 'name',
  values: 'texts',
  element: 'any',
  domain: 'object',
};

const RULES: Rules<ColumnDefinition> = {
  name: 'name',
  ...TYPE_RULES,
  nullable: 'flag',
  default: 'any',
  primary: 'flag',
  unique: 'flag',
  autoIncrement: 'flag',
  identity: ['always', 'byDefault'],
  generated: 'object',
  onUpdate: 'sql',
  comment: 'text',
  first: 'flag',
  after: 'name',
  engine: ENGINES,
  keyPosition: 'count',
  sequence: 'object',
  reusesIds: 'flag',
  invisible: 'flag',
};

export function checkColumn(definition: ColumnDefinition): void {
  const owner = ownerOf('column', definition);
  checkFields(definition, RULES, owner, ['name']);
  const { generated, sequence } = definition;
  if (generated) checkFields(generated, { expression: 'sql', stored: 'flag' }, `generated ${owner}`, ['expression']);
  if (sequence)
    checkFields(sequence, { start: 'integer', increment: 'integer' }, `the sequence of ${owner}`, [
      'start',
      'increment',
    ]);
  if (definition.first && definition.after) throw invalidQuery(`Give ${owner} either first or after, not both.`);
}

/** @param primary Whether the column is in the primary key, which the table may say in its place. */
export function readColumn(definition: ColumnDefinition, primary: boolean, dialect: Dialect): ColumnSpec {
  checkColumn(definition);
  const owner = ownerOf('column', definition);
  const { name, engine, generated, onUpdate, identity, sequence, comment, first, after, reusesIds, invisible } =
    definition;
  const foreign = engine != null && engine !== dialect.engine;
  const type = readType(definition, foreign, dialect, owner);
  const autoIncrement = definition.autoIncrement ?? identity != null;
  const sql = (text: SqlText): string => translated(sqlText(text, dialect), engine, dialect);
  const given = foreign && autoIncrement ? null : readDefault(definition, type.type, dialect, owner);
  if (autoIncrement && given === null && !INTEGER_TYPES.includes(type.type)) {
    throw invalidQuery(`The ${owner} is of type ${type.type}, and only an integer column can be autoIncrement.`);
  }
  return {
    name,
    ...type,
    nullable: !primary && (definition.nullable ?? !autoIncrement),
    default: given,
    primary,
    autoIncrement,
    ...present({
      generated: generated && { expression: sql(generated.expression), stored: generated.stored ?? true },
      onUpdate: !foreign && onUpdate && sql(onUpdate),
      engine: !foreign && engine,
      identity: autoIncrement && identity,
      sequence,
      reusesIds,
      invisible,
      comment,
      first,
      after,
    }),
  };
}

function readType(definition: TypeDefinition, foreign: boolean, dialect: Dialect, owner: string): ValueType {
  const { nativeType, size, scale, unsigned, withTimeZone, values, collation, domain } = definition;
  const native = foreign ? undefined : (nativeType ?? undefined);
  const spelt = native === undefined ? undefined : dialect.ddl.valueType(native);
  // A type that only another engine knows becomes text, which is how Tenon reads and writes it anyway.
  const type: ColumnType | undefined =
    foreign && definition.type === 'other' ? 'text' : (definition.type ?? spelt?.type);
  if (type === undefined)
    throw invalidQuery(`The ${owner} needs a type, one of ${COLUMN_TYPES.join(', ')}; or a nativeType.`);
  if (!spelt || (spelt.type !== type && spelt.type !== 'other' && type !== 'other')) {
    const needs = {
      other: 'a nativeType',
      enum: !values?.length && 'values',
      array: !definition.element && 'an element',
    };
    const missing = needs[type as keyof typeof needs];
    if (missing) throw invalidQuery(`The ${owner} is of type ${type}, so it needs ${missing}.`);
  }
  const element =
    type === 'array' && definition.element ? readElement(definition.element, foreign, dialect, owner) : undefined;
  return {
    type,
    nativeType: native,
    size,
    scale,
    unsigned,
    withTimeZone,
    values,
    element,
    ...(!foreign && { collation, domain }),
  };
}

function readElement(given: ColumnType | ValueType, foreign: boolean, dialect: Dialect, column: string): ValueType {
  const element = (isPlainObject(given) ? given : { type: given }) as TypeDefinition;
  checkFields(element, TYPE_RULES, `the element of ${column}`);
  return readType(element, foreign, dialect, `element of ${column}`);
}
